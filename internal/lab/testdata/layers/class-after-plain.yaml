# A class gets a protected adjacency beside one that is not.
nodes:
  - {name: C, adapters: {line: otu2, count: 4}}
  - {name: F, adapters: {line: otu2, count: 4}}
links:
  - {ends: [C, D]}
  - {ends: [D, F]}
  - {ends: [C, E], km: 300}
  - {ends: [E, F], km: 300}
steps:
  - add: {name: p, from: C, to: F, signal: odu1}
  - add: {name: s, from: C, to: F, signal: odu1, class: rc2}
  - expect: {service: s, state: up}
