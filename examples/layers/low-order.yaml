# Low-order signals share one VC-4, which is all that the node between switches.
defaults:
  link: {line: stm-4}
nodes:
  - {name: A, adapters: {line: stm-1, count: 1, over: vc-4}}
  - {name: C, adapters: {line: stm-1, count: 1, over: vc-4}}
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
steps:
  - add: {name: trail, from: A, to: C, signal: vc-4, provides: adjacency}
  - add: {name: s1, from: A, to: C, signal: vc-12}
  - add: {name: s2, from: C, to: A, signal: vc-12}
  - expect: {service: s2, state: up, route: [C, A]}
  - expect: {node: B, cross-connects: 2}
  - delete: s1
  - delete: s2
