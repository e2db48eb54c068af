# A standing force must not move a selector onto a new leg before its light has come.
defaults:
  link: {channels: 3, fibres: 2}
links:
  - {ends: [A, B], protection: 1+1}
  - {ends: [B, C], km: 40, protection: "1:1", wait-to-restore: 2s}
  - {ends: [C, D], fibres: 3, protection: "m:n", spare: 1, wait-to-restore: 2s}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s3, from: B, to: C, protection: "1+1-bidirectional"}
  - command: {service: s3, do: force}
  - backup: B
  - delete: s3
  - restart: {node: B, disk: old}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
