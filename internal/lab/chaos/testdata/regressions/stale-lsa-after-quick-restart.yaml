# Shrunk from seed 639 of gmplslab chaos, with --steps 24.
# nothing-left: the TED of B differs from the idle network's in [A-B from A]
defaults:
  link: {channels: 3, fibres: 2}
links:
  - {ends: [A, B], protection: 1+1}
  - {ends: [B, C], km: 40, protection: "1:1", wait-to-restore: 2s}
  - {ends: [C, D], fibres: 3, protection: "m:n", spare: 1, wait-to-restore: 2s}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - {add: {name: s2, from: A, to: D}, next-in: 0s}
  - {control-delay: 400ms, next-in: 0s}
  - {delete: s2, next-in: 31.7ms}
  - {crash: A, next-in: 118ms}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
