# A secondary LSP waits for the RecoveryPath that tells its fibre.
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - {add: {name: s1, from: B, to: C, signal: fibre, protection: "1:n", group: gs1, priority: 1}, next-in: 6.3ms}
  - add: {name: s2, from: D, to: C, signal: fibre, priority: 6}
  - add: {name: s3, from: B, to: A, signal: fibre, protection: "1:n", group: gs3}
  - add: {name: s4, from: D, to: C, signal: fibre, priority: 0}
  - restart: {node: D, disk: lost}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
