# rc1 restores timeslots round a failed node.
links:
  - {ends: [S, X], area: 1, line: stm-16}
  - {ends: [S, P], area: 1, line: stm-16}
  - {ends: [P, X], area: 1, line: stm-16}
  - {ends: [X, M], area: 0, line: stm-16}
  - {ends: [M, Y], area: 0, line: stm-16}
  - {ends: [X, N], area: 0, line: stm-16}
  - {ends: [N, M], area: 0, line: stm-16}
  - {ends: [M, O], area: 0, line: stm-16}
  - {ends: [O, Y], area: 0, line: stm-16}
  - {ends: [N, O], area: 0, line: stm-16}
  - {ends: [Y, T], area: 2, line: stm-16}
  - {ends: [Y, V], area: 2, line: stm-16}
  - {ends: [V, T], area: 2, line: stm-16}
steps:
  - add: {name: s, from: S, to: T, class: rc1, signal: vc-4}
  - power-off: M
  - wait: 2m
  - expect: {service: s, state: up}
  - power-on: M
  - wait: 6m
