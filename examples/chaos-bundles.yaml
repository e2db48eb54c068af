# Bundles with each kind of span protection, and one with none.
# It is small and soon full, for: gmplslab chaos examples/chaos-bundles.yaml
defaults:
  link: {channels: 3, fibres: 2}
links:
  - {ends: [A, B], protection: 1+1}
  - {ends: [B, C], km: 40, protection: "1:1", wait-to-restore: 2s}
  - {ends: [C, D], fibres: 3, protection: "m:n", spare: 1, wait-to-restore: 2s}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s1, from: A, to: C, protection: span}
  - {cut: A-B, next-in: 5ms}
  - restart: B
  - mend-all: true
  - expect: {holds: [lit-if-room, teds-agree], within: 2m}
  - expect: {service: s1, state: up}
