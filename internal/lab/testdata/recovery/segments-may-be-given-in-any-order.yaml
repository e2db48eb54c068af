# Segments may be given in any order.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, D], km: 100}
  - {ends: [D, Z], km: 100}
  - {ends: [A, Z], km: 50}
  - {ends: [C, E], km: 100}
  - {ends: [E, D], km: 100}
  - {ends: [B, F], km: 100}
  - {ends: [F, C], km: 100}
steps:
  - add: {name: s, from: A, to: Z, protection: segment, segments: [[C, E, D], [B, F, C]]}
  - expect: {service: s, state: up}
