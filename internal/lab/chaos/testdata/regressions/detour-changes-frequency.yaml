# A converter gives a detour another channel. The client at its end has one laser.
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
  - {add: {name: s1, from: B, to: E}, next-in: 0s}
  - add: {name: s2, from: D, to: C, protection: segment, command: manual}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
