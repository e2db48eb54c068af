# A detour has the label of the stretch that it branches from.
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
  - add: {name: s1, from: E, to: A, protection: "1:n", group: gs1, restore: true, routing: least-blocking}
  - add: {name: s2, from: D, to: A, signal: waveband, channels: 2, protection: segment}
  - cut: {link: A-B}
  - repair: {link: A-B}
  - add: {name: s7, from: C, to: A, class: rc1}
  - add: {name: s8, from: E, to: A, protection: segment}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
