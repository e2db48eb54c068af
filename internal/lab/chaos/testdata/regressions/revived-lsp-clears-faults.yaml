# An LSP that is set up anew has old faults withdrawn.
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s2, from: B, to: C, signal: fibre}
  - add: {name: s3, from: C, to: B, signal: fibre, protection: "1+1-bidirectional"}
  - add: {name: s5, from: D, to: B, signal: fibre}
  - power-off: A
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
