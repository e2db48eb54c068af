# The old copy says that the name was deleted, and the live service was ordered after that.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
steps:
  - add: {name: s, from: A, to: C}
  - isolate: B
  - delete: s
  - backup: A
  - rejoin: B
  - wait: 1m
  - add: {name: s, from: A, to: C}
  - restart: {node: A, disk: old}
  - wait: 5m
  - expect: {service: s, state: up, outages: 0}
