# An adjacency stays within one area.
nodes:
  - {name: C, adapters: {line: otu2, count: 4}}
  - {name: F, adapters: {line: otu2, count: 4}}
links:
  - {ends: [A, C], line: otu2, area: 1}
  - {ends: [C, D], area: 1}
  - {ends: [D, E]}
  - {ends: [E, F], area: 2}
  - {ends: [F, G], line: otu2, area: 2}
steps:
  - add: {name: k, from: C, to: F, provides: adjacency}
  - expect: {service: k, state: blocked}
