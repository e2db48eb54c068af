# A restarted node takes only the label that its neighbour suggests.
defaults:
  link: {line: otu2}
links:
  - {ends: [A, B], line: otu3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, line: otu2-2.5g}
steps:
  - add: {name: s1, from: B, to: C, signal: "2xodu0", class: rc4, direction: one-way}
  - add: {name: s2, from: C, to: A, signal: oduflex, gbps: 2.5, class: rc1}
  - add: {name: s7, from: D, to: C, signal: oduflex-gfp, gbps: 2.5}
  - {restart: {node: C}, next-in: 0s}
  - {restart: {node: A}, next-in: 0s}
  - restart: {node: D}
  - {add: {name: s9, from: A, to: C, signal: oduflex, gbps: 6}, next-in: 20.5ms}
  - restart: {node: C}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
