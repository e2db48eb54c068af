# A partner that has no live route does not keep a service dark. Diversity returns with the repair.
links:
  - {ends: [A, B]}
  - {ends: [B, Z]}
  - {ends: [A, C], km: 150}
  - {ends: [C, Y]}
  - {ends: [B, Y], km: 200}
steps:
  - add: {name: first, from: A, to: Z}
  - add: {name: second, from: A, to: Y, restore: true, diverse-from: first}
  - cut: C-Y
  - expect: {service: second, state: down}
  - cut: B-Z
  - expect: {service: second, state: up, route: A B Y}
  - repair: C-Y
  - repair: B-Z
  - wait: 1m
  - expect: {service: second, state: up, route: A C Y, outages: 2}
