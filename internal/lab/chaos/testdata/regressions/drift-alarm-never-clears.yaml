# Shrunk from seed 9 of gmplslab chaos, with --steps 24.
# no-alarms: A has switch-drifted (the switch differed from what was made in 6 cross-connects, the first to A-B (slot 3); they were set right)
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], line: oc-12}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s7, from: B, to: A, signal: sts-1-3v}
  - reboot: A
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
