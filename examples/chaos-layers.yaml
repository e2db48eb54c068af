# OTN over wavelengths, with three boundary nodes and a virtual adjacency.
# For: gmplslab chaos examples/chaos-layers.yaml
nodes:
  - {name: C, adapters: {line: otu2, count: 3}}
  - {name: F, adapters: {line: otu2, count: 3}}
  - {name: E, adapters: {line: otu2, count: 3}}
links:
  - {ends: [A, C], line: otu2}
  - {ends: [A, E], line: otu2, km: 200}
  - {ends: [F, G], line: otu2}
  - {ends: [C, D], channels: 4}
  - {ends: [D, F], channels: 4}
  - {ends: [C, E], km: 200, channels: 4}
  - {ends: [E, F], km: 200, channels: 4}
virtual-adjacencies:
  - {ends: [E, F], metric: 900}
steps:
  - add: {name: s1, from: A, to: G, signal: odu1, restore: true}
  - cut: E-F
  - expect: {service: s1, state: up}
