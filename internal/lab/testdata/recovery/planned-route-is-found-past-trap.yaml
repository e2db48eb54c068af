# A planned route is found past the trap.
links:
  - {ends: [A, B], km: 1}
  - {ends: [B, C], km: 1}
  - {ends: [C, Z], km: 1}
  - {ends: [A, D], km: 2}
  - {ends: [D, C], km: 2}
  - {ends: [B, E], km: 2}
  - {ends: [E, Z], km: 2}
steps:
  - add: {name: s, from: A, to: Z, restore: true, preplanned: true}
  - expect: {service: s, route: A D C Z, spare: A B E Z}
