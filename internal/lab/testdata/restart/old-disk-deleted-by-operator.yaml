# Deleting the stale order costs the live service its light, but not its order.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, E], km: 100}
  - {ends: [A, D], km: 300}
  - {ends: [D, F], km: 100}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: old, from: A, to: E, restore: true}
  - backup: A
  - delete: old
  - add: {name: s, from: A, to: E, restore: true}
  - isolate: B
  - isolate: D
  - restart: {node: A, disk: old}
  - wait: 2m
  - delete: old
  - wait: 2m
  - rejoin: B
  - rejoin: D
  - wait: 5m
  - expect: {service: s, state: up}
