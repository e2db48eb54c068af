# A virtual adjacency is a link to routing, but takes no wavelength until it is used.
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
  - expect: {ted-links: 7, cross-connects: 0}
  - add: {name: s1, from: G, to: A, signal: odu0}
  - expect: {service: s1, state: up, route: [G, F, C, A]}
  - delete: s1
  - wait: 6m
  - expect: {ted-links: 7, cross-connects: 0}
