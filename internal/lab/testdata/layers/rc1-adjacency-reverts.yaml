# rc1 always reverts, so the second cut meets no traffic.
nodes:
  - {name: C, adapters: {line: otu2, count: 4}}
  - {name: F, adapters: {line: otu2, count: 4}}
links:
  - {ends: [C, D]}
  - {ends: [D, F]}
  - {ends: [C, E], km: 300}
  - {ends: [E, F], km: 300}
steps:
  - add: {name: s, from: C, to: F, signal: odu1, class: rc1}
  - cut: C-D
  - wait: 1s
  - repair: C-D
  - wait: 30m
  - cut: C-E
  - expect: {service: s, state: up, outages: 2}
