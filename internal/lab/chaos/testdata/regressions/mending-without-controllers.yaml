# Shrunk from seed 97 of gmplslab chaos, with --steps 24.
# up-is-lit: after the step on line 20, s1 was said to be up, but its signal did not arrive; after the step on line 21, s1 was said to be up, but its signal did not arrive; after the step on line 21, s1 was said to be up, but its signal did not arrive
defaults:
  link: {line: stm-4}
links:
  - {ends: [A, B], line: stm-16}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], line: oc-12}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s1, from: C, to: B, signal: vc-12, class: rc3, hold-off: 2s}
  - power-off: A
  - cut: {link: B-C, from: B}
  - isolate: B
  - restart: {node: B}
  - {cut: {link: B-D, from: B}, next-in: 3.7ms}
  - crash: C
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
