# A service leaves a degraded standby for a clean working route.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, protection: shared-mesh}
  - cut: A-B
  - repair: A-B
  - degrade: {link: A-C, db: 12}
  - wait: 1m
  - expect: {service: s, state: up, route: A B Z}
