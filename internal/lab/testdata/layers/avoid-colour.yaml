# A service that avoids a colour keeps off an adjacency over it.
nodes:
  - {name: C, adapters: {line: otu2, count: 4}}
  - {name: F, adapters: {line: otu2, count: 4}}
links:
  - {ends: [C, D], colours: [1]}
  - {ends: [D, F], colours: [1]}
  - {ends: [C, E], km: 300}
  - {ends: [E, F], km: 300}
steps:
  - add: {name: p, from: C, to: F, signal: odu1}
  - add: {name: s, from: C, to: F, signal: odu1, avoid: {colours: [1]}}
  - cut: C-D
  - expect: {service: s, state: up, outages: 0}
