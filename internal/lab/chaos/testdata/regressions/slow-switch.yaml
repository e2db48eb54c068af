# A setup goes round a switch that does not answer.
links: [ends: [A, B], ends: [B, Z], {ends: [A, C], km: 200}, {ends: [C, Z], km: 200}]
steps:
  - lag: {node: B, by: 31s}
  - add: {name: s, from: A, to: Z}
  - wait: 10m
  - expect: {service: s, state: up, route: A C Z}
