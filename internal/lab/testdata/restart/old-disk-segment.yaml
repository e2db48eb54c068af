# The copy names a segment that has gone, on the port of a live one.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, E], km: 100}
  - {ends: [A, D], km: 300}
  - {ends: [D, F], km: 100}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: seg, from: B, to: E, provides: segment}
  - backup: B
  - delete: seg
  - add: {name: seg2, from: B, to: E, provides: segment}
  - add: {name: s, from: A, to: E}
  - restart: {node: B, disk: old}
  - wait: 5m
  - expect: {service: s, state: up, outages: 0}
