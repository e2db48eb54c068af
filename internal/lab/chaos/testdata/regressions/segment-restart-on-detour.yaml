# Shrunk from seed 341 of gmplslab chaos, with --steps 24.
# hitless: after the step on line 14, s4 lost its light, though nothing had happened to the plant
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], line: oc-12}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s4, from: B, to: C, signal: vt6, protection: segment}
  - cut: {link: B-C}
  - restart: {node: B}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
