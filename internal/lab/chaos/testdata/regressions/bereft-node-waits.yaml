# A node that has lost its LSPs does not connect a new one early.
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s1, from: D, to: A, signal: fibre, protection: "1+1", direction: one-way}
  - add: {name: s2, from: A, to: B, signal: fibre, direction: one-way}
  - add: {name: s3, from: D, to: A}
  - wait: 3s
  - add: {name: s4, from: D, to: A, signal: fibre, avoid: {links: [C-D]}}
  - add: {name: s5, from: C, to: B, signal: fibre, class: rc4}
  - add: {name: s6, from: D, to: A, signal: fibre, restore: true}
  - add: {name: s7, from: D, to: A, signal: fibre, direction: one-way}
  - add: {name: s9, from: B, to: C, signal: fibre, direction: one-way}
  - control-loss: 0.05
  - {power-off: B, next-in: 0s}
  - wait: 35s
  - wait: 1s
  - power-on: B
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
