# Three adapters and 95 wavelengths are free: nothing need be preempted.
nodes:
  - {name: A, adapters: {line: stm-16, count: 4}}
  - {name: C, adapters: {line: stm-16, count: 4}}
links:
  - {ends: [A, X]}
  - {ends: [X, C]}
steps:
  - add: {name: s, from: A, to: C, signal: vc-4-16c, priority: 5}
  - add: {name: t, from: A, to: C, signal: vc-4}
  - wait: 1s
  - expect: {service: t, state: up}
  - expect: {service: s, state: up, outages: 0}
