# Shrunk from seed 25 of gmplslab chaos, with --steps 24.
# nothing-left: the switch of A has [D-A/1 → c1 c1 → A-B/1 c1 → D-A/1]; the switch of B has [A-B/1 → B-D B-D → A-B/1]; the switch of D has [B-D → c2 D-A/1 → c1 c1 → D-A/1 c2 → B-D]
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s1, from: D, to: A, signal: fibre, protection: shared-mesh}
  - {restart: {node: D}, next-in: 0s}
  - delete: s1
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
