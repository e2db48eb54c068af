# A virtual adjacency that is in use takes the next service too, after its head has restarted.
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
virtual-adjacencies:
  - {ends: [C, F], metric: 150}
steps:
  - add: {name: s1, from: A, to: G, signal: odu1}
  - expect: {service: s1, state: up}
  - {restart: C, next-in: 100ms}
  - add: {name: s2, from: A, to: G, signal: odu1}
  - wait: 5s
  - expect: {service: s2, state: up}
  - expect: {node: D, cross-connects: 2}
  - expect: {service: s1, outages: 0}
