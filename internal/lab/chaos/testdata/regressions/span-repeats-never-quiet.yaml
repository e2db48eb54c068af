# Shrunk from seed 18 of gmplslab chaos, with --steps 24.
# not-quiet: the network is still not quiet 10m1.3s after the step on line 13, so the run ends here
defaults:
  link: {channels: 3, fibres: 2}
links:
  - {ends: [A, B], protection: 1+1}
  - {ends: [B, C], km: 40, protection: "1:1", wait-to-restore: 2s}
  - {ends: [C, D], fibres: 3, protection: "m:n", spare: 1, wait-to-restore: 2s}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - crash: C
  - restart: {node: D}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
