# A service goes round a cut, and returns once its own route has been sound for a while.
#
#   A --- B --- C
#    \         /
#     `-- D --'
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}

steps:
  - add: {name: s1, from: A, to: C, restore: true, revertive: true, wait-to-restore: 1m}
  - expect: {service: s1, route: A-B B-C}

  - cut: B-C
  - expect: {failed-links: [B-C]}
  - expect: {service: s1, state: up, route: A-D D-C, outage-below: 50ms}
  - snapshot: restored

  - repair: B-C
  - wait: 50s
  - expect: {service: s1, route: A-D D-C}
  - wait: 20s
  # The cut gave an outage at each receiver. The way back gave none.
  - expect: {service: s1, state: up, route: A-B B-C, outages: 2}
