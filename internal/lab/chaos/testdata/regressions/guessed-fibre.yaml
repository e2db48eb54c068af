# A node that guesses an LSP's fibre does not claim that it was there.
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s1, from: D, to: B, signal: fibre, avoid: {links: [B-D]}}
  - add: {name: s2, from: D, to: B, signal: fibre, class: rc1}
  - crash: B
  - add: {name: s4, from: C, to: A, signal: fibre, priority: 2}
  - crash: C
  - reboot: C
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
