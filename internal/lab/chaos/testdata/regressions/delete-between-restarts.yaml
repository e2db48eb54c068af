# Shrunk from seed 407 of gmplslab chaos, with --steps 24.
# nothing-left: the switch of A has [A-B (slots 1-3) → c1 c1 → A-B (slots 1-3)]; the switch of B has [A-B (slots 1-3) → B-C (slots 1-3) B-C (slots 1-3) → A-B (slots 1-3)]; the switch of C has [B-C (slots 1-3) → C-D (slots 1-3) C-D (slots 1-3) → B-C (slots 1-3)]
defaults:
  link: {line: otu2}
links:
  - {ends: [A, B], line: otu3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, line: otu2-2.5g}
steps:
  - add: {name: s1, from: C, to: D, signal: "2xodu0"}
  - {add: {name: s3, from: D, to: A, signal: oduflex-gfp, gbps: 2.5}, next-in: 3.8ms}
  - restart: {node: D}
  - delete: s3
  - restart: {node: D}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
