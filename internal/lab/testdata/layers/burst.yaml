# Five orders at once need two adjacencies.
nodes:
  - {name: A, adapters: {line: stm-16, count: 4}}
  - {name: C, adapters: {line: stm-16, count: 4}}
links:
  - {ends: [A, X]}
  - {ends: [X, C]}
steps:
  - together: [{add: {name: s0, from: A, to: C, signal: vc-4-4c, retry: false}}, {add: {name: s1, from: A, to: C, signal: vc-4-4c, retry: false}}, {add: {name: s2, from: A, to: C, signal: vc-4-4c, retry: false}}, {add: {name: s3, from: A, to: C, signal: vc-4-4c, retry: false}}, {add: {name: s4, from: A, to: C, signal: vc-4-4c, retry: false}}]
  - wait: 1s
  - expect: {service: s4, state: up}
