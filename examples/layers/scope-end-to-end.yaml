# A cut in the backbone is mended by the head-end S, from end to end. Compare scope-area.yaml.
#
#   area 1          backbone          area 2
#   S - A - B - X ----- M ----- Y - C - D - T
#                \             /
#                 N --------- O
links:
  - {ends: [S, A], area: 1, km: 400}
  - {ends: [A, B], area: 1, km: 400}
  - {ends: [B, X], area: 1, km: 400}
  - {ends: [X, M]}
  - {ends: [M, Y]}
  - {ends: [X, N]}
  - {ends: [N, O]}
  - {ends: [O, Y]}
  - {ends: [Y, C], area: 2, km: 400}
  - {ends: [C, D], area: 2, km: 400}
  - {ends: [D, T], area: 2, km: 400}
steps:
  - add: {name: s1, from: S, to: T, restore: true}
  - cut: M-Y
  - expect: {service: s1, state: up, route: S A B X N O Y C D T, outage-below: 80ms}
