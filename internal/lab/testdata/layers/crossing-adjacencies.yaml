# Two orders cross, and each end makes an adjacency.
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
  - together: [{add: {name: s, from: A, to: G, signal: odu1, retry: false}}, {add: {name: t, from: G, to: A, signal: odu1, retry: false}}]
  - wait: 1s
  - expect: {service: s, state: up}
  - expect: {service: t, state: up}
