# One service of each resilience class across three areas, and a cut in the middle one.
links:
  - {ends: [S, X], area: 1}
  - {ends: [S, P], area: 1}
  - {ends: [P, X], area: 1}
  - {ends: [X, M]}
  - {ends: [M, Y]}
  - {ends: [X, N]}
  - {ends: [N, M]}
  - {ends: [M, O]}
  - {ends: [O, Y]}
  - {ends: [N, O]}
  - {ends: [Y, T], area: 2}
  - {ends: [Y, V], area: 2}
  - {ends: [V, T], area: 2}
steps:
  - add: {name: s1, from: S, to: T, class: rc1}
  - add: {name: s2, from: S, to: T, class: rc2}
  - add: {name: s3, from: S, to: T, class: rc3}
  - add: {name: s4, from: S, to: T, class: rc4}
  - cut: X-M
  - expect: {service: s1, state: up, outage-below: 100ms}
  - expect: {service: s2, state: up, outage-below: 1s}
  - expect: {service: s3, state: up, outage-below: 10s}
  - expect: {service: s4, state: down, reason: X-M}
