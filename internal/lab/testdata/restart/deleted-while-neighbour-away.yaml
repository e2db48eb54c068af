# A deletion outlasts a restart for as long as a neighbour could hand the LSP back.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
steps:
  - add: {name: s, from: A, to: C}
  - isolate: B
  - delete: s
  - wait: 1m
  - restart: A
  - wait: 10m
  - rejoin: B
  - wait: 2m
  - expect: {cross-connects: 0}
