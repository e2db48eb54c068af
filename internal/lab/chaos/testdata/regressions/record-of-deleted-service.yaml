# Shrunk from seed 27 of gmplslab chaos, with --steps 24.
# misconnection: signal "s5 from D (order 2)" reached port c1 of switch B, which expects "s2 from D (order 1)"
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], line: oc-12}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s2, from: B, to: D, signal: "vt1.5"}
  - restart: {node: B}
  - delete: s2
  - add: {name: s5, from: B, to: D, signal: "vt1.5"}
  - crash: B
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
