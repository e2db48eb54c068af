# An old copy of a disk brings back a drain, and an order that was deleted since.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
steps:
  - add: {name: old, from: B, to: C}
  - drain: D
  - backup: B
  - backup: D
  - undrain: D
  - delete: old
  - expect: {cross-connects: 0}
  - restart: {node: B, disk: old}
  - restart: {node: D, disk: old}
  - wait: 5m
  - expect: {service: old, state: up, outage-below: 1ms}
  - add: {name: new, from: A, to: C, via: [D]}
  - expect: {service: new, state: blocked}
