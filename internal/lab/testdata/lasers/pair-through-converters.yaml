# Both legs leave A on 191.35 THz, and so both must reach C on the one channel that B-C has.
defaults: {link: {channels: 2}}
nodes: [{name: B, convert: true}, {name: D, convert: true}]
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: west, from: A, to: B, thz: 191.4}
  - add: {name: east, from: B, to: C, thz: 191.35}
  - add: {name: p, from: A, to: C, protection: 1+1, retune: false}
  - add: {name: probe, from: D, to: C}
  - expect: {service: probe, state: up, channel: 191.35 THz}
  - cut: A-B
  - expect: {service: p, state: up, route: A D C, channel: 191.35 THz}
