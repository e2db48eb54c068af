# Each service returns to the route that it had, though the shortest route of the first to be set up would block the other.
links:
  - {ends: [A, B]}
  - {ends: [B, Z]}
  - {ends: [A, C], km: 300}
  - {ends: [C, Y], km: 300}
  - {ends: [B, Y]}
steps:
  - add: {name: z, from: A, to: Z}
  - add: {name: y, from: A, to: Y, diverse-from: z}
  - change: {service: z, diverse-from: y}
  - power-off: A
  - power-on: A
  - wait: 2m
  - expect: {service: z, state: up, route: A B Z}
  - expect: {service: y, state: up, route: A C Y}
