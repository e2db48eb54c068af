# B converts.
nodes:
  - {name: U, role: client}
  - {name: W, role: client}
  - {name: B, convert: true}
links:
  - {ends: [U, A], channels: 1}
  - {ends: [A, B], channels: 1}
  - {ends: [B, C]}
  - {ends: [C, W]}
steps:
  - add: {name: i, from: B, to: C}
  - add: {name: s, from: U, to: W}
  - expect: {service: s, state: up}
