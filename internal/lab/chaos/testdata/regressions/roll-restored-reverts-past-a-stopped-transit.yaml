# A roll waits for the nodes that have yet to make it.
links: [ends: [A, B], ends: [B, Z], {ends: [A, C], km: 200}, {ends: [C, Z], km: 200}]
steps:
  - add: {name: s, from: A, to: Z, restore: true, revertive: true, wait-to-restore: 20s}
  - cut: B-Z
  - repair: B-Z
  - wait: 5s
  - crash: C
  - wait: 10m
  - expect: {service: s, outage-below: 100ms}
