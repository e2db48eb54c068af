# A converter has no channel free in both directions. The client beyond it has one laser.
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
  - add: {name: s1, from: E, to: C, protection: "1:n", group: gs1, avoid: {nodes: [B]}}
  - add: {name: s2, from: C, to: E, class: rc2, direction: one-way, avoid: {nodes: [B]}}
  - add: {name: s3, from: C, to: B, protection: shared-mesh, restore: true, direction: one-way}
  - add: {name: s4, from: C, to: B, class: rc1}
  - cut: {link: B-D}
  - add: {name: s12, from: D, to: C, avoid: {nodes: [A]}}
  - add: {name: s13, from: B, to: C, class: rc2, direction: one-way}
  - cut: {link: B-C}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
