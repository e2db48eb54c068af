# A converter does not upset a plan to preempt.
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
  - add: {name: s1, from: C, to: E}
  - add: {name: s2, from: A, to: D, protection: "1+1"}
  - add: {name: s3, from: C, to: E, protection: segment}
  - add: {name: s4, from: A, to: C, signal: waveband, channels: 2, routing: least-blocking}
  - crash: E
  - add: {name: s6, from: A, to: D}
  - add: {name: s7, from: C, to: E, protection: segment}
  - add: {name: s9, from: D, to: A, priority: 5}
  - change: {service: s6, via: [E]}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
