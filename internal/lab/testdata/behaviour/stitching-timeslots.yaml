# A segment whose two ends have different slots, taken from its far end, and restarts.
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, D]}
  - {ends: [D, E]}
steps:
  - add: {name: local, from: B, to: C, signal: vc-4}
  - add: {name: segment, from: B, to: D, signal: vc-4, provides: segment}
  - add: {name: s1, from: E, to: A, signal: vc-4}
  - expect: {service: s1, state: up, route: [E, D, B, A]}
  - restart: B
  - wait: 2m
  - restart: D
  - wait: 2m
  - expect: {service: s1, state: up, outages: 0}
  - delete: s1
