# When the lower layer cannot mend a cut, the upper one goes round by itself.
nodes:
  - {name: A, adapters: {line: otu2, count: 1}}
  - {name: C, adapters: {line: otu2, count: 1}}
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [A, C], name: direct, line: otu2, km: 900}
steps:
  - add: {name: trunk, from: A, to: C, provides: adjacency, restore: true}
  - add: {name: s1, from: C, to: A, signal: odu1, restore: true}
  - cut: A-B
  - expect: {service: s1, state: up, route: [direct], outage-below: 600ms}
