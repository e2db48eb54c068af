# The copy names an adjacency that has gone, on the cross-connects of a live one.
nodes:
  - {name: C, adapters: {line: otu2, count: 2}}
  - {name: F, adapters: {line: otu2, count: 2}}
links:
  - {ends: [A, C], line: otu3}
  - {ends: [C, D]}
  - {ends: [D, H]}
  - {ends: [H, F]}
  - {ends: [C, E], km: 300}
  - {ends: [E, F], km: 300}
  - {ends: [F, G], line: otu3}
steps:
  - add: {name: s, from: C, to: F, restore: true, signal: odu0}
  - backup: C
  - delete: s
  - wait: 6m
  - add: {name: t, from: C, to: F, restore: true, signal: odu0}
  - restart: {node: C, disk: old}
  - wait: 10m
  - expect: {service: t, state: up, outages: 0}
