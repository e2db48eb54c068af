# An order that only the copy has does not join two other clients.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, E], km: 100}
  - {ends: [A, D], km: 300}
  - {ends: [D, F], km: 100}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: old, from: A, to: E}
  - backup: A
  - delete: old
  - add: {name: s, from: A, to: E}
  - restart: {node: A, disk: old}
  - wait: 10m
  - expect: {service: s, state: up, outages: 0}
  - expect: {service: old, state: down}
