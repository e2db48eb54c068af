# A given segment passes no other node.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 500}
  - {ends: [C, Z], km: 100}
  - {ends: [A, D], km: 100}
  - {ends: [D, C], km: 150}
steps:
  - add: {name: s, from: A, to: Z, protection: segment, segments: [[A, C, Z]]}
  - expect: {service: s, state: up, spare: A C Z}
