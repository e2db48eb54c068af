# Shrunk from seed 58 of gmplslab chaos, with --steps 24.
# lit-if-room: s9 has room, but is blocked (32 routes were refused, the last )
defaults:
  link: {channels: 4}
nodes:
  - {name: B, convert: true}
links:
  - {ends: [A, B], srlg: [1]}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], supervisory: false}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, srlg: [1]}
  - {ends: [A, E], km: 300}
  - {ends: [E, C]}
steps:
  - add: {name: s5, from: D, to: B, protection: "1:n", group: gs5}
  - add: {name: s9, from: D, to: B, protection: "1:n", group: gs5, avoid: {links: [C-D]}}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
