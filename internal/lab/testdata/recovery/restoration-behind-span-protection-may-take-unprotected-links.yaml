# Restoration behind span protection may take unprotected links.
links:
  - {ends: [A, B], km: 100, protection: '1+1', fibres: 2}
  - {ends: [B, Z], km: 100, protection: '1+1', fibres: 2}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, protection: span, restore: true}
  - cut: A-B/1
  - wait: 1s
  - expect: {service: s, state: up, route: A B Z}
  - cut: A-B
  - wait: 1m
  - expect: {service: s, state: up}
