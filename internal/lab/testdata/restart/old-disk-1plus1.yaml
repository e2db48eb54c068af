# Both legs of a deleted service match the cross-connects of a live one.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, E], km: 100}
  - {ends: [A, D], km: 300}
  - {ends: [D, F], km: 100}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: old, from: A, to: E, protection: 1+1}
  - backup: A
  - delete: old
  - add: {name: s, from: A, to: E, protection: 1+1}
  - restart: {node: A, disk: old}
  - wait: 5m
  - expect: {service: s, state: up, outages: 0, unprotected: false}
