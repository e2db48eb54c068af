# A revertive service returns once a degrade has ended.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, restore: true, revertive: true, wait-to-restore: 5s}
  - degrade: {link: A-B, db: 12}
  - wait: 1s
  - repair: A-B
  - wait: 1m
  - expect: {service: s, state: up, route: A B Z}
