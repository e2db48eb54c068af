# A service that was restored without detours gets them again.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 100}
  - {ends: [C, B], km: 100}
  - {ends: [B, D], km: 100}
  - {ends: [D, Z], km: 100}
  - {ends: [A, E], km: 300}
  - {ends: [E, Z], km: 300}
steps:
  - add: {name: s, from: A, to: Z, protection: segment, restore: true}
  - cut: A-B
  - cut: A-C
  - expect: {service: s, state: up}
  - mend-all: true
  - wait: 10m
  - expect: {service: s, state: up, unprotected: false}
