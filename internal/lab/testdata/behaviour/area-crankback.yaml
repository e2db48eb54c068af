# The first label is in use in each later area, and then a switch there refuses.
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
  - add: {name: t, from: Y, to: T, thz: 191.35}
  - add: {name: v, from: Y, to: V, thz: 191.35}
  - add: {name: s1, from: S, to: T}
  - expect: {service: s1, state: up, route: [S, X, M, Y, T]}
  - refuse: M
  - add: {name: s2, from: S, to: T, avoid: {links: [Y-T]}}
  - expect: {service: s2, state: up, route: [S, X, N, O, Y, V, T]}
  - accept: M
  - add: {name: s3, from: S, to: T, via: [O], restore: true}
  - expect: {service: s3, state: up}
  - cut: Y-T
  - expect: {service: s3, state: up, outage-below: 60ms}
  - add: {name: s4, from: S, to: T, protection: 1+1}
  - expect: {service: s4, state: blocked}
