# A force on a service with detours on demand must let the network get quiet.
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], line: oc-12}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s1, from: C, to: D, signal: vc-3, class: rc1, revertive: true, wait-to-restore: 0s}
  - cut: {link: B-D}
  - command: {service: s1, do: force}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
