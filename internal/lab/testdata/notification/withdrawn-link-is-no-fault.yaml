# Links that leave the TED for a fault of the control plane move nothing.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, E]}
  - {ends: [A, D], km: 300}
  - {ends: [D, F]}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: s, from: A, to: E, direction: one-way, restore: true}
  - together: [disconnect: B, disconnect: C]
  - wait: 1m
  - isolate: C
  - wait: 1m
  - expect: {service: s, state: up, route: A B C E, outages: 0}
