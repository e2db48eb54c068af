# A restarted head-end hears of a restoration that was on its way.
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
  - add: {name: s5, from: A, to: B, restore: true, avoid: {links: [E-C]}}
  - cut: {link: D-A}
  - {repair: {link: D-A}, next-in: 4.3ms}
  - {cut: {srlg: 1}, next-in: 4.7ms}
  - {add: {name: s6, from: D, to: B, signal: waveband, channels: 2}, next-in: 21.3ms}
  - {restart: {node: A}, next-in: 5ms}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
