# RFC 4206 6.3: priority 4 must not take the wavelength from under priority 0.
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
  - add: {name: k, from: C, to: F, provides: adjacency, priority: 7}
  - add: {name: s, from: A, to: G, signal: odu1, priority: 0}
  - add: {name: p, from: C, to: D, thz: 191.35}
  - wait: 1s
  - expect: {service: s, state: up, outages: 0}
