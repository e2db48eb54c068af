# Detours do not overbook a fibre.
defaults: {link: {line: fibre}}
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, Z], km: 100}
  - {ends: [a, b], km: 100}
  - {ends: [b, c], km: 100}
  - {ends: [c, z], km: 100}
  - {ends: [A, a], km: 100}
  - {ends: [B, b], km: 100}
  - {ends: [C, c], km: 100}
  - {ends: [Z, z], km: 100}
steps:
  - add: {name: s, from: A, to: Z, signal: fibre, protection: segment, detours: node}
  - wait: 2m
  - expect: {service: s, state: up}
