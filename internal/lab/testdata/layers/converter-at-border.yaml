# X converts.
nodes:
  - {name: X, convert: true}
links:
  - {ends: [S, X], area: 1, channels: 1}
  - {ends: [X, M]}
  - {ends: [M, Y]}
  - {ends: [Y, T], area: 2}
steps:
  - add: {name: i, from: X, to: M}
  - add: {name: s, from: S, to: T}
  - expect: {service: s, state: up}
