# A member cannot have a protecting route other than its group's.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 110}
  - {ends: [C, Z], km: 110}
  - {ends: [A, D], km: 120}
  - {ends: [D, Z], km: 120}
  - {ends: [A, H], km: 300}
  - {ends: [H, Z], km: 300}
steps:
  - add: {name: a, from: A, to: Z, protection: '1:n', group: g, standby-via: [H]}
  - add: {name: b, from: A, to: Z, protection: '1:n', group: g, standby-via: [D]}
  - expect: {service: b, state: blocked}
