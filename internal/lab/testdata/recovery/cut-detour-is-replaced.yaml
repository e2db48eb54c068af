# A cut detour is replaced.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 100}
  - {ends: [C, B], km: 100}
  - {ends: [B, D], km: 100}
  - {ends: [D, Z], km: 100}
  - {ends: [A, E], km: 200}
  - {ends: [E, B], km: 200}
steps:
  - add: {name: s, from: A, to: Z, protection: segment, restore: true}
  - cut: A-C
  - wait: 2m
  - expect: {service: s, state: up, unprotected: false}
