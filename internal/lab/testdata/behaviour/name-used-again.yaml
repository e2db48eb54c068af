# A service that takes a deleted one's name and ports inherits none of its history.
links:
  - ends: [A, B]
  - ends: [B, C]
steps:
  - add: {name: s, from: A, to: C}
  - cut: A-B
  - repair: A-B
  - expect: {service: s, state: up, outages: 2}
  - delete: s
  - add: {name: s, from: C, to: A, direction: one-way}
  - expect: {service: s, state: up, outages: 0, cross-connects: 3}
