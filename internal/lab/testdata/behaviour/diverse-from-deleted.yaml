# A service is restored once the one that it was diverse from has gone.
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: a, from: A, to: C}
  - add: {name: b, from: A, to: C, diverse-from: a, restore: true}
  - delete: a
  - cut: A-D
  - wait: 2m
  - expect: {service: b, state: up}
