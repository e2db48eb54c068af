# A revertive service whose restoration LSP has to move still returns to its own route.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
  - {ends: [A, E], km: 300}
  - {ends: [E, C], km: 300}
steps:
  - add: {name: s, from: A, to: C, restore: true, revertive: true, wait-to-restore: 1s}
  - cut: B-C
  - drain: D
  - expect: {service: s, route: A E C, outages: 2}
  - repair: B-C
  - wait: 5s
  - expect: {service: s, route: A B C, outages: 2}
