# One channel goes dark on a lit fibre. Only the tail-end of the one-way service can see that.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
steps:
  - add: {name: s, from: A, to: C, direction: one-way, restore: true}
  - crash: B
  - remove-by-hand: {node: B, port: B-C}
  - wait: 5s
  - expect: {service: s, state: up, route: A D C}
