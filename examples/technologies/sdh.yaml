# High and low order, and both kinds of concatenation, on an STM-16.
defaults: {link: {line: stm-16}}
links: [ends: [A, B], ends: [B, C]]

steps:
  - add: {name: one, from: A, to: C, signal: vc-4}
  - expect: {service: one, state: up, channel: "VC-4 #1"}
  - add: {name: e1, from: A, to: C, signal: vc-12}
  - expect: {service: e1, state: up, channel: VC-12}
  - add: {name: contiguous, from: A, to: C, signal: vc-4-4c}
  - expect: {service: contiguous, state: up}
  - add: {name: ethernet, from: A, to: C, signal: vc-4-7v}
  - expect: {service: ethernet, state: up}
  - add: {name: too-much, from: A, to: C, signal: vc-4-4c}
  - expect: {service: too-much, state: blocked}
