# Shrunk from seed 29 of gmplslab chaos, with --steps 24.
# hitless: after the step on line 16, s1 lost its light, though nothing had happened to the plant
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s1, from: A, to: D, signal: fibre}
  - {restart: {node: B}, next-in: 0s}
  - restart: {node: A, disk: lost}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 5m}
  - expect: {holds: no-alarms, within: 2m}
