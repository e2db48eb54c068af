# A preemptor waits for timeslots that its victim is still releasing.
defaults: {link: {line: stm-1}}
links: [ends: [A, B], ends: [B, C]]
steps:
  - add: {name: low, from: C, to: A, signal: vc-4, priority: 7}
  - add: {name: high, from: A, to: C, signal: vc-4, priority: 0}
  - expect: {service: high, state: up}
  - wait: 2m
  - expect: {service: high, state: up}
