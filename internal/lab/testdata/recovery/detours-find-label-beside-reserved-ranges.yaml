# Detours find a label beside reserved ranges.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200, reserved: [[191.3, 191.6], [196.0, 196.2]]}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, protection: segment}
  - expect: {service: s, state: up}
