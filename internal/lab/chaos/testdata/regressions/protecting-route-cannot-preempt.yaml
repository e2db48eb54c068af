# Shrunk from seed 419 of gmplslab chaos, with --steps 24.
# lit-if-room: s2 has room, but is blocked (for the protecting route, at B: no acceptable label is free on B-C; there is no other route)
defaults:
  link: {line: otu2}
links:
  - {ends: [A, B], line: otu3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, line: otu2-2.5g}
steps:
  - add: {name: s1, from: A, to: D, signal: oduflex-gfp, gbps: 6}
  - add: {name: s2, from: A, to: D, signal: oduflex-gfp, gbps: 6, protection: "1:n", group: gs1, priority: 2}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
