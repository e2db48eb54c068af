# The only way left begins on the channel that the service's own dead detour holds.
defaults: {link: {channels: 1}}
links: [ends: [A, D], ends: [A, B], ends: [B, D], {ends: [B, C], km: 200}, ends: [C, D]]
steps:
  - add: {name: s, from: A, to: D, protection: segment, restore: true}
  - together: [cut: A-D, cut: B-D]
  - wait: 5s
  - expect: {service: s, state: up, route: A B C D}
