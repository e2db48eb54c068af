# A restoration may take the resources of the detour of its own service.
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
  - add: {name: s4, from: A, to: D, signal: waveband, channels: 2, class: rc1, routing: least-blocking}
  - add: {name: s5, from: E, to: D, signal: waveband, channels: 2, class: rc2}
  - cut: {link: A-E, from: A}
  - cut: {link: D-A}
  - cut: {link: B-D}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
