# Secondary LSPs on a bundle cost no light in a restart.
defaults:
  link: {line: fibre, fibres: 2}
links:
  - {ends: [A, B], fibres: 3}
  - {ends: [B, C], km: 40}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, fibres: 1}
steps:
  - add: {name: s2, from: B, to: A, signal: fibre, protection: "1:n", group: gs2}
  - add: {name: s4, from: C, to: A, signal: fibre, class: rc1}
  - add: {name: s5, from: B, to: A, signal: fibre, protection: "1:n", group: gs2, priority: 1, avoid: {links: [B-D]}}
  - add: {name: s6, from: C, to: A, signal: fibre, protection: "1:n", group: gs6, priority: 0}
  - restart: {node: D}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
