# An adjacency that is ordered in advance, with protection of its own.
nodes:
  - {name: C, adapters: {line: otu2, count: 2}}
  - {name: F, adapters: {line: otu2, count: 2}}
links:
  - {ends: [A, C], line: otu3}
  - {ends: [C, D]}
  - {ends: [D, F]}
  - {ends: [C, E], km: 300}
  - {ends: [E, F], km: 300}
  - {ends: [F, G], line: otu3}
steps:
  - add: {name: trunk, from: C, to: F, provides: adjacency, protection: 1+1}
  - add: {name: s1, from: A, to: G, signal: odu1}
  - expect: {service: s1, state: up, setup-below: 35ms}
  - cut: C-D
  - expect: {service: s1, state: up, outage-below: 15ms}
  - delete: s1
  - delete: trunk
  - expect: {cross-connects: 0}
