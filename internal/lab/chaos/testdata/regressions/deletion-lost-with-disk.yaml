# A deletion of which only a lost disk knew is given again.
defaults:
  link: {line: otu2}
links:
  - {ends: [A, B], line: otu3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, line: otu2-2.5g}
steps:
  - add: {name: s3, from: C, to: B, signal: odu1}
  - control-loss: 1
  - delete: s3
  - restart: {node: C, disk: lost}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
