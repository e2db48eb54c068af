# A-B has room each way, but not on one fibre. A-C-B is empty.
defaults: {link: {line: stm-4}}
links: [{ends: [A, B], line: stm-1, fibres: 2}, ends: [A, C], ends: [C, B]]
steps:
  - add: {name: east, from: A, to: B, signal: vc-4, direction: one-way}
  - add: {name: gone, from: B, to: A, signal: vc-4, direction: one-way}
  - add: {name: west, from: B, to: A, signal: vc-4, direction: one-way}
  - delete: gone
  - add: {name: s, from: A, to: B, signal: vc-4}
  - wait: 2m
  - expect: {service: s, state: up}
