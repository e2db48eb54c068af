# Detours find a label beside other services.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: x0, from: A, to: C, thz: 191.35}
  - add: {name: x1, from: A, to: C, thz: 191.40}
  - add: {name: x2, from: A, to: C, thz: 191.45}
  - add: {name: x95, from: A, to: C, thz: 196.10}
  - add: {name: s, from: A, to: Z, protection: segment}
  - expect: {service: s, state: up}
