# The only channel that is free into C is not the one that the receiver is tuned to.
defaults: {link: {channels: 2}}
nodes: [{name: D, convert: true}]
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: s, from: A, to: C, direction: one-way, restore: true, retune: false}
  - add: {name: rival, from: D, to: C, thz: 191.35}
  - cut: B-C
  - wait: 1m
  - expect: {service: s, state: down}
  - change: {service: s, retune: true}
  - expect: {service: s, state: up, route: A D C}
