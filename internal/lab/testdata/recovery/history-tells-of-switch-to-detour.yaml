# The history tells of a switch to a detour.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, protection: segment}
  - cut: A-B
  - expect: {service: s, history: detour}
