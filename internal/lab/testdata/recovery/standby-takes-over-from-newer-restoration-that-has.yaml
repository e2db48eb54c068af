# A standby takes over from a newer restoration that has failed.
links:
  - {ends: [A, B], km: 50}
  - {ends: [A, E], km: 800}
  - {ends: [A, H], km: 100}
  - {ends: [B, C], km: 300}
  - {ends: [B, E], km: 800}
  - {ends: [C, D], km: 300}
  - {ends: [D, E], km: 100}
  - {ends: [E, F], km: 100}
  - {ends: [F, G], km: 5}
  - {ends: [G, H], km: 100}
steps:
  - add: {name: s, from: B, to: F, protection: shared-mesh, labels: late, restore: true, revertive: true}
  - wait: 20s
  - cut: A-B
  - wait: 20s
  - cut: {link: E-F, from: E}
  - wait: 20s
  - repair: E-F
  - wait: 20s
  - cut: {link: A-E, from: A}
  - wait: 10m
  - expect: {service: s, state: up}
