# A head-end with neither disk nor cross-connects gets its orders from its neighbours, with their client ports.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
steps:
  - add: {name: gone, from: A, to: C}
  - add: {name: s, from: A, to: C}
  - delete: gone
  - power-off: A
  - {power-on: A, next-in: 0s}
  - restart: {node: A, disk: lost}
  - wait: 1m
  - expect: {service: s, state: up, cross-connects: 6}
