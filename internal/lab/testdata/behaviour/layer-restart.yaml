# Each boundary restarts under live services, with and without its disk.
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
steps:
  - add: {name: s1, from: A, to: G, signal: odu1}
  - add: {name: s2, from: F, to: C, signal: odu1}
  - restart: C
  - wait: 2m
  - restart: F
  - wait: 2m
  - restart: {node: C, disk: lost}
  - wait: 2m
  - restart: {node: F, disk: lost}
  - wait: 10m
  - expect: {service: s1, state: up, outages: 0}
  - expect: {service: s2, state: up, outages: 0}
  - delete: s1
  - delete: s2
  - wait: 6m
