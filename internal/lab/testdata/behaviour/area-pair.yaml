# The best way through the backbone, X-M-N-Y, leaves none for a second.
links:
  - {ends: [S, X], area: 1}
  - {ends: [S, P], area: 1, km: 150}
  - {ends: [X, M], km: 10}
  - {ends: [M, N], km: 10}
  - {ends: [N, T], km: 10}
  - {ends: [P, N], km: 200}
  - {ends: [M, T], km: 200}
steps:
  - add: {name: s1, from: S, to: T, protection: 1+1}
  - expect: {service: s1, state: up, unprotected: false}
