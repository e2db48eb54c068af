# The name was ordered again to another node. The neighbour's order is the newer.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, E], km: 100}
  - {ends: [A, D], km: 300}
  - {ends: [D, F], km: 100}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: s, from: A, to: E}
  - backup: A
  - delete: s
  - add: {name: s, from: A, to: F}
  - power-off: A
  - {power-on: A, next-in: 1us}
  - restart: {node: A, disk: old}
  - wait: 5m
  - expect: {service: s, state: up, route: A D F}
