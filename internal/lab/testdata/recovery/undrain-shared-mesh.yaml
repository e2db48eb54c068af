# A revertive service leaves a drained link, stays away through a restart, and returns without loss.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
  - {ends: [A, E], km: 300}
  - {ends: [E, C], km: 300}
steps:
  - add: {name: s, from: A, to: C, protection: shared-mesh, revertive: true, wait-to-restore: 1s}
  - drain: {link: B-C}
  - wait: 5m
  - restart: A
  - wait: 5m
  - cut: B-C
  - repair: B-C
  - wait: 1m
  - expect: {service: s, state: up, route: A E C}
  - undrain: {link: B-C}
  - wait: 10s
  - expect: {service: s, state: up, route: A B C, outages: 0}
