# Restoration does without via rather than stay dark.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, via: [B], restore: true}
  - cut: A-B
  - wait: 2m
  - expect: {service: s, state: up}
