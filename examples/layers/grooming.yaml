# OTN services cross a wavelength layer. C and F make a wavelength between them when
# one is needed, fill it, mend it once for all, and remove it when it has stood empty.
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
  - add: {name: s1, from: A, to: G, signal: odu1, restore: true}
  - add: {name: s2, from: G, to: A, signal: odu1, restore: true}
  - expect: {service: s2, state: up, route: [G, F, C, A]}
  - expect: {node: D, cross-connects: 2}
  - cut: D-F
  - expect: {service: s1, state: up, route: [A, C, F, G], outage-below: 50ms}
  - expect: {node: E, cross-connects: 2}
  - delete: s1
  - delete: s2
  - wait: 6m
  - expect: {cross-connects: 0}
