# A service that avoids a link keeps off an adjacency over it.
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
  - add: {name: p, from: A, to: G, signal: odu1}
  - add: {name: s, from: A, to: G, signal: odu1, avoid: {links: [C-D]}}
  - cut: C-D
  - expect: {service: s, state: up, outages: 0}
