# The history tells of a switch at the head-end alone.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, protection: '1+1'}
  - cut: {link: A-B, from: B}
  - expect: {service: s, history: switched}
