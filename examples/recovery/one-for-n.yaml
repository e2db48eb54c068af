# Two working routes share a protecting one, which goes to the higher priority.
links:
  - {ends: [A, B]}
  - {ends: [B, Z]}
  - {ends: [A, C]}
  - {ends: [C, Z]}
  - {ends: [A, P]}
  - {ends: [P, Z]}

steps:
  - add: {name: gold, from: A, to: Z, protection: "1:n", group: g, via: B, standby-via: P, priority: 1}
  - add: {name: bronze, from: A, to: Z, protection: "1:n", group: g, via: C}
  - cut: C-Z
  - expect: {service: bronze, state: up, route: A P Z}
  - cut: B-Z
  - expect: {service: gold, state: up, route: A P Z}
  - expect: {service: bronze, state: down}
