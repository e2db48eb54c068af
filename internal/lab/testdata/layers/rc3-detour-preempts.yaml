# X mends it, at the cost of rc4.
links:
  - {ends: [S, X], area: 1}
  - {ends: [X, M], channels: 1}
  - {ends: [M, Y], channels: 1}
  - {ends: [X, N], km: 200, channels: 1}
  - {ends: [N, Y], channels: 1}
  - {ends: [Y, T], area: 2}
steps:
  - add: {name: s, from: S, to: T, class: rc3}
  - add: {name: p, from: X, to: N, class: rc4}
  - cut: X-M
  - wait: 1s
  - expect: {service: s, state: up}
