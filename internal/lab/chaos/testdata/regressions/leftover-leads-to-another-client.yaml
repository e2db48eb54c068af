# A replayed LSP meets, at its tail-end, the leftover of the setup that had preempted it.
defaults:
  link: {line: flexgrid, slots: 20}
modes:
  - {gbps: 100, ghz: 37.5, reach-km: 2000}
  - {gbps: 400, ghz: 75, reach-km: 300}
links:
  - {ends: [A, B]}
  - {ends: [B, C], km: 40, reserved: [[191.4, 191.425]]}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s3, from: C, to: D, protection: "1+1"}
  - add: {name: s4, from: C, to: D, protection: "1:n", group: gs4}
  - add: {name: s5, from: D, to: A, gbps: 400, protection: segment, setup-priority: 7, hold-priority: 6}
  - crash: D
  - {restart: {node: C}, next-in: 977.8ms}
  - add: {name: s6, from: B, to: A, ghz: 75, class: rc1}
  - {crash: A, next-in: 24.8208s}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
