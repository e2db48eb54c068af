# An adjacency whose protecting route is refused is not ordered anew for ever.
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
  - refuse: F
  - add: {name: s, from: E, to: C, signal: oduflex-gfp, gbps: 6, protection: "1:n", group: g}
  - accept: F
  - wait: 2m
  - expect: {service: s, state: up}
