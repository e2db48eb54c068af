# The working leg of 1+1 was preempted. Its successor shares a link with the standby, which is cut.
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
  - add: {name: s1, from: C, to: A, signal: waveband, channels: 2, protection: shared-mesh, priority: 0, standby-via: [E]}
  - add: {name: s4, from: E, to: A, signal: waveband, channels: 2, protection: "1:n", group: gs4, restore: true, priority: 2}
  - add: {name: s5, from: C, to: A, signal: waveband, channels: 2, protection: "1+1-bidirectional", restore: true}
  - cut: {link: D-A, from: A}
  - repair: {link: D-A, from: A}
  - cut: {link: C-D}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
