# A given segment of two nodes is the link between them.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, Z], km: 100}
  - {ends: [A, C], km: 150}
steps:
  - add: {name: s, from: A, to: Z, protection: segment, segments: [[A, C]]}
  - expect: {service: s, state: up, route: A B C Z, spare: A C}
