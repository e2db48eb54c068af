# A ready-made segment of one wavelength. The first service is stitched to it, and
# the second, which finds it taken, goes hop by hop.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, D]}
  - {ends: [D, E]}
steps:
  - add: {name: segment, from: B, to: D, provides: segment, thz: 193.1}
  - add: {name: s1, from: A, to: E}
  - add: {name: s2, from: E, to: A}
  - expect: {service: s1, state: up, route: [A, B, D, E], thz: 193.1}
  - expect: {service: s2, state: up, route: [E, D, C, B, A]}
  - cut: C-D
  - expect: {service: s1, state: down}
  - repair: C-D
  - expect: {service: s1, state: up}
  - delete: s1
