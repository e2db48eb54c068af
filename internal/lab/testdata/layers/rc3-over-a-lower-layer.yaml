# rc3 has no spare capacity in advance, so a chain will do.
nodes:
  - {name: C, adapters: {line: otu2, count: 4}}
  - {name: F, adapters: {line: otu2, count: 4}}
links:
  - {ends: [A, C], line: otu2}
  - {ends: [F, G], line: otu2}
  - {ends: [C, D]}
  - {ends: [D, F]}
steps:
  - add: {name: s, from: A, to: G, signal: odu1, class: rc3}
  - expect: {service: s, state: up}
