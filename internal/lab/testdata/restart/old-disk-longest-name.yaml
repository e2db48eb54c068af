# With "-found" added and cut to length, this name is itself again.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, E], km: 100}
  - {ends: [A, D], km: 300}
  - {ends: [D, F], km: 100}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: 'und-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found', from: A, to: E}
  - backup: A
  - isolate: B
  - isolate: D
  - delete: 'und-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found'
  - wait: 1s
  - rejoin: D
  - rejoin: B
  - wait: 1m
  - add: {name: 'und-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found-found', from: A, to: F}
  - restart: {node: A, disk: old}
  - wait: 1m
  - expect: {node: D, cross-connects: 2}
