# A node with leftovers says which labels the next may choose.
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], line: oc-12}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - {add: {name: s2, from: A, to: B, signal: vt2}, next-in: 2.2ms}
  - restart: {node: B}
  - {add: {name: s7, from: B, to: A, signal: vc-12, direction: one-way}, next-in: 1.2ms}
  - restart: {node: B}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
