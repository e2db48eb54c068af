# A planned route is planned again when it is cut.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
  - {ends: [A, D], km: 300}
  - {ends: [D, Z], km: 300}
steps:
  - add: {name: s, from: A, to: Z, restore: true, preplanned: true}
  - cut: A-C
  - wait: 1m
  - expect: {service: s, spare: A D Z}
