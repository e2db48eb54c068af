# A 1+1 service with one leg cut and the other preempted is retuned, as if both had been cut.
defaults: {link: {channels: 2}}
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: s, from: A, to: C, protection: 1+1, restore: true, priority: 6}
  - cut: D-C
  - add: {name: rival, from: A, to: B, thz: 191.35, priority: 1, avoid: {nodes: [D]}}
  - wait: 1m
  - expect: {service: s, state: up, route: A B C, channel: 191.40 THz}
  - repair: D-C
  - wait: 2m
  - expect: {service: s, state: up, unprotected: false, spare: A D C}
  - cut: B-C
  - expect: {service: s, state: up, route: A D C, channel: 191.40 THz}
