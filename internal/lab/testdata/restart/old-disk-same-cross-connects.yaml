# The old copy's services have gone. Newer ones have their cross-connects, or their names.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
steps:
  - add: {name: s1, from: A, to: C}
  - add: {name: s2, from: A, to: C}
  - backup: A
  - delete: s1
  - delete: s2
  - add: {name: s3, from: A, to: C}
  - add: {name: s4, from: A, to: C}
  - add: {name: s2, from: A, to: B}
  - restart: {node: A, disk: old}
  - wait: 5m
  - expect: {service: s2, state: up, route: A B, outages: 0}
  - expect: {service: s3, state: up, outages: 0}
  - expect: {service: s4, state: up, outages: 0}
