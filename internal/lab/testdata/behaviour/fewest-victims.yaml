# Taking long alone would do.
defaults: {link: {channels: 2}}
links: [ends: [A, B], ends: [B, C]]
steps:
  - add: {name: ab, from: A, to: B, priority: 7}
  - add: {name: bc, from: B, to: C, priority: 7}
  - add: {name: long, from: A, to: C, priority: 7}
  - add: {name: high, from: A, to: C, priority: 0}
  - expect: {service: ab, state: up}
  - expect: {service: bc, state: up}
