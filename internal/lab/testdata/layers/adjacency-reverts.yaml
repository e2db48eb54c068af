# A revertive service returns to its route.
nodes:
  - {name: C, adapters: {line: otu2, count: 4}}
  - {name: F, adapters: {line: otu2, count: 4}}
links:
  - {ends: [A, C], line: otu2}
  - {ends: [F, G], line: otu2}
  - {ends: [C, D]}
  - {ends: [D, F]}
  - {ends: [C, E], km: 300}
  - {ends: [E, F], km: 300}
steps:
  - add: {name: s, from: A, to: G, signal: odu1, restore: true, revertive: true, wait-to-restore: 10s}
  - cut: C-D
  - wait: 1s
  - repair: C-D
  - wait: 30m
  - expect: {node: E, cross-connects: 0}
