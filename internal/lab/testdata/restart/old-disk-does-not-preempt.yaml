# An order that only the copy has takes nothing from a live service.
links:
  - {ends: [A, B], channels: 1}
  - {ends: [B, E], channels: 1}
steps:
  - add: {name: old, from: A, to: E, priority: 0, from-port: c1, to-port: c1}
  - backup: A
  - delete: old
  - add: {name: s, from: A, to: E, from-port: c2, to-port: c2}
  - restart: {node: A, disk: old}
  - wait: 5m
  - expect: {service: s, state: up, outages: 0}
