# The shortest pair has no channel in common, so a longer one is taken.
defaults: {link: {channels: 2}}
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}, {ends: [A, E], km: 300}, {ends: [E, C], km: 300}]
steps:
  - add: {name: x, from: A, to: B, thz: 191.35}
  - add: {name: y, from: A, to: D, thz: 191.4}
  - add: {name: p, from: A, to: C, protection: 1+1}
  - expect: {service: p, state: up, route: A B C, spare: A E C, channel: 191.40 THz}
  - cut: B-C
  - expect: {service: p, state: up, route: A E C, channel: 191.40 THz}
