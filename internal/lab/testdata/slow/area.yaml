# The head-end leaves a slow area the time to restore its own part of the route.
defaults: {node: {switch-time: 20s}}
links:
  - {ends: [S, X], area: 1}
  - {ends: [X, M]}
  - {ends: [M, Y]}
  - {ends: [X, N], km: 200}
  - {ends: [N, Y], km: 200}
  - {ends: [Y, T], area: 2}
steps:
  - add: {name: s, from: S, to: T, class: rc3}
  - cut: M-Y
  - expect: {service: s, state: up, route: S X M Y T, spare: X N Y, outage-below: 61s}
