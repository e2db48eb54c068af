# A restarted node finds a label in its switch, however far along the line.
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], line: oc-12}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s2, from: B, to: D, signal: vc-4-3v, protection: "1+1-bidirectional"}
  - add: {name: s5, from: C, to: B, signal: vt6, class: rc1}
  - command: {service: s5, do: manual}
  - {restart: {node: C}, next-in: 0s}
  - restart: {node: D}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
