# A revertive service that had to be retuned still returns after its head-end has restarted.
defaults: {link: {channels: 2}}
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: rival, from: A, to: D, thz: 191.35}
  - add: {name: s, from: A, to: C, restore: true, revertive: true, wait-to-restore: 10s}
  - cut: B-C
  - expect: {service: s, state: up, route: A D C, channel: 191.40 THz, spare: A B C}
  - restart: A
  - wait: 2m
  - repair: B-C
  - wait: 2m
  - expect: {service: s, state: up, route: A B C, channel: 191.40 THz, outages: 2}
