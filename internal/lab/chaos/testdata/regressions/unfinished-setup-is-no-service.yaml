# A setup that never finished does not bring a deleted service back.
defaults:
  link: {line: otu2}
links:
  - {ends: [A, B], line: otu3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, line: otu2-2.5g}
steps:
  - {add: {name: s1, from: C, to: A, signal: oduflex, gbps: 6, protection: "1+1-bidirectional"}, next-in: 0s}
  - {add: {name: s3, from: C, to: A, signal: oduflex, gbps: 6}, next-in: 0s}
  - {crash: C, next-in: 6.2ms}
  - crash: B
  - restart: {node: C}
  - delete: s1
  - crash: C
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
