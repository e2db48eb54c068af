# Timeslots on a wavelength on a fibre, each layer made as the one above needs it.
nodes:
  - {name: B, adapters: {line: stm-16, count: 1}}
  - {name: C, adapters: {line: dwdm-100, count: 1}}
  - {name: E, adapters: {line: dwdm-100, count: 1}}
  - {name: F, adapters: {line: stm-16, count: 1}}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], line: dwdm-100}
  - {ends: [C, D], line: fibre}
  - {ends: [D, E], line: fibre}
  - {ends: [E, F], line: dwdm-100}
  - {ends: [F, G], line: stm-16}
steps:
  - add: {name: s1, from: A, to: G, signal: vc-4}
  - add: {name: s2, from: B, to: F, signal: vc-4}
  - expect: {service: s1, state: up, route: [A, B, F, G]}
  - expect: {service: s2, state: up, route: [B, F]}
  - delete: s1
  - delete: s2
  - wait: 11m
  - expect: {cross-connects: 0}
