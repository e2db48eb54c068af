# A restoration that a restarted node refuses is torn down beyond it too.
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
  - add: {name: s1, from: C, to: B, signal: waveband, channels: 2, class: rc3, hold-off: 10ms}
  - add: {name: s2, from: C, to: B, signal: waveband, channels: 2, restore: true, hold-off: 2s}
  - cut: {link: B-C}
  - isolate: B
  - drain: {node: B}
  - crash: E
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
