# rc1 restores a failed node on demand. X-N-O-Y is free.
links:
  - {ends: [S, X], area: 1}
  - {ends: [S, P], area: 1}
  - {ends: [P, X], area: 1}
  - {ends: [X, M], area: 0}
  - {ends: [M, Y], area: 0}
  - {ends: [X, N], area: 0}
  - {ends: [N, M], area: 0}
  - {ends: [M, O], area: 0}
  - {ends: [O, Y], area: 0}
  - {ends: [N, O], area: 0}
  - {ends: [Y, T], area: 2}
  - {ends: [Y, V], area: 2}
  - {ends: [V, T], area: 2}
steps:
  - add: {name: s, from: S, to: T, class: rc1}
  - power-off: M
  - wait: 2m
  - expect: {service: s, state: up}
  - power-on: M
  - wait: 6m
