# Switches of whole fibres.
# It is small and soon full, for: gmplslab chaos examples/chaos-fibre.yaml
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s1, from: A, to: C, signal: fibre, restore: true}
  - {cut: A-B, next-in: 5ms}
  - restart: B
  - mend-all: true
  - expect: {holds: [lit-if-room, teds-agree], within: 2m}
  - expect: {service: s1, state: up}
