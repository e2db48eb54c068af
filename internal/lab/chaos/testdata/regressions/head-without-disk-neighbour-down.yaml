# Shrunk from seed 218 of gmplslab chaos, with --steps 24.
# hitless: after the step on line 19, s2 lost its light, though nothing had happened to the plant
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
  - add: {name: s2, from: A, to: C, protection: "1+1-bidirectional", revertive: true, wait-to-restore: 2s}
  - crash: B
  - restart: {node: A, disk: lost}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
