# A refused Path leaves no LSP ahead that a roll could fall to.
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
  - add: {name: s1, from: E, to: B, protection: shared-mesh}
  - {add: {name: s2, from: E, to: B, protection: segment}, next-in: 0s}
  - add: {name: s3, from: E, to: D, class: rc4, routing: least-blocking}
  - add: {name: s5, from: E, to: D}
  - add: {name: s6, from: E, to: D}
  - add: {name: s7, from: E, to: D, class: rc4}
  - {change: {service: s6, avoid: {links: [E-C]}}, next-in: 16.1ms}
  - restart: {node: A}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
