# OTN lines of two rates and both slot sizes.
# It is small and soon full, for: gmplslab chaos examples/chaos-otn.yaml
defaults:
  link: {line: otu2}
links:
  - {ends: [A, B], line: otu3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, line: otu2-2.5g}
steps:
  - add: {name: s1, from: A, to: C, signal: odu1, protection: 1+1}
  - {cut: A-B, next-in: 5ms}
  - restart: B
  - mend-all: true
  - expect: {holds: [lit-if-room, teds-agree], within: 2m}
  - expect: {service: s1, state: up}
