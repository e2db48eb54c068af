# A setup that has preempted, and not yet sent its Path, must not lose its label to one that it has not crossed.
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s2, from: A, to: C, signal: fibre, extra-traffic: true}
  - add: {name: s6, from: B, to: C, signal: fibre, protection: "1:n", group: gs6}
  - add: {name: s8, from: C, to: D, signal: fibre, protection: shared-mesh}
  - add: {name: s10, from: B, to: C, signal: fibre, priority: 2}
  - expect: {holds: lit-if-room, within: 5m}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
