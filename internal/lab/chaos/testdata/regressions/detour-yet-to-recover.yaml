# A restarted head-end does not restore what a detour may be carrying.
defaults:
  link: {line: otu2}
links:
  - {ends: [A, B], line: otu3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, line: otu2-2.5g}
steps:
  - add: {name: s1, from: C, to: A, signal: "2xodu0", protection: segment, restore: true}
  - cut: {link: A-B}
  - {restart: {node: C}, next-in: 0s}
  - {restart: {node: A}, next-in: 0s}
  - restart: {node: D}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
