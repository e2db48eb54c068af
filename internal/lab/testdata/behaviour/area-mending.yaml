# rc3 mends a second fault and a failed node in the area, survives the border's
# restart, and returns.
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
  - add: {name: s1, from: S, to: T, class: rc3, revertive: true, wait-to-restore: 10s}
  - cut: X-M
  - expect: {service: s1, state: up, spare: [X, N, M], outages: 2}
  - cut: N-M
  - wait: 2s
  - expect: {service: s1, state: up, outages: 4}
  - restart: X
  - wait: 2m
  - expect: {service: s1, state: up, outages: 4}
  - repair: X-M
  - repair: N-M
  - wait: 30s
  - expect: {service: s1, state: up, outages: 4}
  - expect: {node: N, cross-connects: 0}
  - power-off: M
  - wait: 2s
  - expect: {service: s1, state: up, spare: [X, N, O, Y], outage-below: 1s}
  - power-on: M
  - wait: 2m
