# A detour is kept until its merge node has rolled back.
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
  - add: {name: s3, from: C, to: A, signal: waveband, channels: 2, class: rc3, revertive: true, wait-to-restore: 50ms}
  - cut: {link: A-B}
  - add: {name: s5, from: C, to: A, signal: waveband, channels: 2, class: rc1}
  - repair: {link: A-B}
  - disconnect: A
  - restart: {node: E}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
