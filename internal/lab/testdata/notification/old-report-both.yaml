# The head-end is cut off while the fault that it knows of is repaired. When it is back, the light stays on.
links:
  - {ends: [A, D]}
  - {ends: [D, B]}
steps:
  - add: {name: s, from: A, to: B, restore: true}
  - cut: D-B
  - isolate: A
  - repair: D-B
  - wait: 5s
  - expect: {service: s, state: up}
  - rejoin: A
  - wait: 1m
  - expect: {service: s, state: up, outages: 2}
