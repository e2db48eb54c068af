# Each link has its own detour, so the service survives a cut of both.
#
#   A --- B --- C
#    \   / \   /
#      D     E
links: [ends: [A, B], ends: [B, C], ends: [A, D], ends: [D, B], ends: [B, E], ends: [E, C]]

steps:
  - add: {name: s1, from: A, to: C, protection: segment, segments: [[A, D, B], [B, E, C]]}
  - expect: {service: s1, state: up, spare: B E C}
  - cut: A-B
  - cut: B-C
  - expect: {service: s1, state: up, outage-below: 50ms}
