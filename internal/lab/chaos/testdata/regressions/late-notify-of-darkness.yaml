# The Notify that a receiver is dark is overtaken by the next one, and by a Resv.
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
  - add: {name: s1, from: B, to: A}
  - add: {name: s2, from: B, to: A}
  - cut: {link: A-B, from: B}
  - control-delay: 400ms
  - delete: s2
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
