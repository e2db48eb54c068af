# Neither a Notify nor a Resv can pass B, and the head-end has no receiver. The flooded failure is enough.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, E]}
  - {ends: [A, D], km: 300}
  - {ends: [D, F]}
  - {ends: [F, E], km: 300}
steps:
  - control-reach: neighbours
  - add: {name: s, from: A, to: E, direction: one-way, restore: true}
  - crash: B
  - wait: 1m
  - expect: {service: s, state: up, route: A B C E, outages: 0}
  - cut: C-E
  - wait: 3s
  - expect: {service: s, state: up, route: A D F E}
