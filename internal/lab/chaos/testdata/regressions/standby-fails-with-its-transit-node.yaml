# The deletion of a dark standby cannot pass the node that is off. The tail-end must take the lit working route.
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
  - add: {name: s2, from: A, to: C}
  - add: {name: s7, from: B, to: D, ghz: 37.5, protection: "1:n", group: gs5}
  - add: {name: s9, from: B, to: D, ghz: 37.5, protection: "1:n", group: gs5, restore: true}
  - power-off: A
  - power-on: A
  - wait: 3s
  - wait: 1s
  - power-off: C
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
