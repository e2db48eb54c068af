# A service that stays on its shared route gets a new one to fall back on.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
  - {ends: [A, D], km: 300}
  - {ends: [D, Z], km: 300}
steps:
  - add: {name: s, from: A, to: Z, protection: shared-mesh, restore: true}
  - cut: A-B
  - wait: 2m
  - expect: {service: s, state: up, unprotected: false}
