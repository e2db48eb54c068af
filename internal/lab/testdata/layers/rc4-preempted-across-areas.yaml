# The backbone is full of rc4, which the other classes may preempt.
links:
  - {ends: [S, X], area: 1}
  - {ends: [X, M], channels: 2}
  - {ends: [M, Y], channels: 2}
  - {ends: [Y, T], area: 2}
steps:
  - add: {name: p, from: S, to: T, class: rc4}
  - add: {name: q, from: S, to: T, class: rc4}
  - add: {name: s, from: S, to: T, class: rc3}
  - wait: 3m
  - expect: {service: s, state: up}
