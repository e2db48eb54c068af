# First light reaches a merge node by two routes of different length. Its selector must not move.
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s1, from: A, to: D, signal: fibre, protection: segment}
  - add: {name: s2, from: A, to: D, signal: fibre, class: rc1, priority: 7}
  - add: {name: s3, from: A, to: D, signal: fibre, class: rc1, direction: one-way}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
