# A restored leg of a pair is lit, whatever befalls the home route.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, Z], km: 100}
  - {ends: [B, D], km: 100}
  - {ends: [D, Z], km: 150}
  - {ends: [A, E], km: 400}
  - {ends: [E, Z], km: 400}
steps:
  - add: {name: s, from: A, to: Z, protection: '1+1', restore: true, revertive: true, wait-to-restore: 2s}
  - cut: {link: B-C, from: B}
  - wait: 20s
  - cut: C-Z
  - wait: 1s
  - expect: {service: s, state: up}
