# One fibre of a bundle is cut. Its neighbour in the bundle is free.
links: [{ends: [A, B]}, {ends: [B, C], fibres: 2}]
steps:
  - add: {name: s, from: A, to: C, restore: true}
  - cut: B-C/1
  - wait: 2m
  - expect: {service: s, state: up, route: [A, B, C]}
