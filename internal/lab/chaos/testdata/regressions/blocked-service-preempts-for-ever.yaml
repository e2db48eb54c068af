# Shrunk from seed 6 of gmplslab chaos, with --steps 24.
# lit-if-room: s8 has room, but is blocked (for the protecting route, at C: no acceptable label is free on B-C; there is no other route)
defaults:
  link: {line: otu2}
links:
  - {ends: [A, B], line: otu3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, line: otu2-2.5g}
steps:
  - add: {name: s1, from: B, to: D, signal: oduflex, gbps: 2.5}
  - add: {name: s5, from: C, to: D, signal: odu1}
  - add: {name: s8, from: C, to: A, signal: odu1-2v, protection: "1+1-bidirectional", priority: 2}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
