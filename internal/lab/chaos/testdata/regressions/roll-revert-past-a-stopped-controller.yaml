# A roll waits for the nodes that have yet to make it.
links: [ends: [A, X], ends: [X, B], ends: [B, Y], {ends: [X, C], km: 200}, {ends: [C, Y], km: 200}, ends: [Y, Z]]
steps:
  - add: {name: s, from: A, to: Z, restore: true, revertive: true, wait-to-restore: 20s}
  - cut: B-Y
  - repair: B-Y
  - wait: 5s
  - crash: Y
  - wait: 10m
  - restart: Y
  - wait: 3m
  - expect: {service: s, state: up, outages: 2}
