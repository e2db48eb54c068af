# The operator frees what the LSP of a dead neighbour holds, at a node that could not recover it or beyond.
links:
  - {ends: [X, B]}
  - {ends: [B, C]}
steps:
  - add: {name: one, from: X, to: C}
  - add: {name: two, from: X, to: C}
  - power-off: X
  - restart: B
  - wait: 2m
  - expect: {cross-connects: 8}
  - withdraw: {service: one, node: B}
  - expect: {cross-connects: 4}
  - withdraw: {service: two, node: C}
  - wait: 35s
  - expect: {cross-connects: 0}
