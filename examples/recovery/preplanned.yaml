# The restoration route is computed in advance, and holds nothing until the cut.
#
#   A --- B --- C
#    \         /
#     `-- D --'
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}

steps:
  - add: {name: s1, from: A, to: C, restore: true, preplanned: true}
  - expect: {service: s1, route: A B C, spare: A D C, cross-connects: 6}
  - cut: A-B
  - expect: {service: s1, state: up, route: A D C}
