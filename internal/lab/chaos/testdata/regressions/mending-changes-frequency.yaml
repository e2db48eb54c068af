# A detour made on demand meets a converter, and must not reach the client on another frequency.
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
  - add: {name: s1, from: E, to: D, signal: waveband, channels: 2, restore: true}
  - add: {name: s3, from: D, to: E, signal: waveband, channels: 2, class: rc3}
  - add: {name: s6, from: A, to: B, signal: waveband, channels: 2, routing: least-blocking}
  - command: {service: s6, do: reoptimise}
  - cut: {link: E-C}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
