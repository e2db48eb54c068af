# SDH and SONET lines of two rates.
# It is small and soon full, for: gmplslab chaos examples/chaos-sdh.yaml
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], line: oc-12}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s1, from: A, to: C, signal: vc-4, protection: 1+1}
  - {cut: A-B, next-in: 5ms}
  - restart: B
  - mend-all: true
  - expect: {holds: [lit-if-room, teds-agree], within: 2m}
  - expect: {service: s1, state: up}
