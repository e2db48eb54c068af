# s avoids D, and must not ride the adjacency that passes D.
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
  - add: {name: s, from: A, to: G, signal: odu1, avoid: {nodes: [D]}}
  - power-off: D
  - expect: {service: s, state: up, outages: 0}
