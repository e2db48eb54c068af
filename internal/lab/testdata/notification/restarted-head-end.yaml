# An adopted LSP is restored for a dark receiver, although its next node never answers.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, E], km: 100}
  - {ends: [A, D], km: 300}
  - {ends: [D, F], km: 100}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: s, from: A, to: E, restore: true}
  - together: [crash: B, crash: C]
  - restart: A
  - wait: 3m
  - cut: B-C
  - wait: 5m
  - expect: {service: s, state: up, route: A D F E}
