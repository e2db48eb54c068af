# A revertive service is dark on a detour whose deletion gets no answer. It must not be said to be up.
defaults:
  link: {channels: 4}
nodes:
  - {name: U, role: client}
  - {name: W, role: client}
links:
  - {ends: [U, S], area: 1, km: 10}
  - {ends: [S, X], area: 1}
  - {ends: [S, P], area: 1, km: 150}
  - {ends: [P, X], area: 1}
  - {ends: [X, M]}
  - {ends: [M, Y]}
  - {ends: [P, Q], km: 250}
  - {ends: [X, Q], km: 220}
  - {ends: [M, Q]}
  - {ends: [Y, T], area: 2}
  - {ends: [Q, T], area: 2, km: 150}
  - {ends: [Q, Y], area: 2}
  - {ends: [T, W], area: 2, km: 10}
steps:
  - add: {name: s1, from: U, to: W, signal: waveband, channels: 3, restore: true, revertive: true, wait-to-restore: 50ms}
  - reboot: X
  - control-loss: 1
  - cut: {link: P-Q}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
