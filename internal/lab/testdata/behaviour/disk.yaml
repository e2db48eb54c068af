# A drain outlasts a restart but not the disk, and so does a blocked order.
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
  - drain: B
  - add: {name: blocked, from: B, to: D, signal: vc-4}
  - restart: B
  - wait: 5m
  - add: {name: s1, from: A, to: C}
  - expect: {service: s1, route: A D C}
  - expect: {service: blocked, state: blocked}
  - restart: {node: B, disk: lost}
  - wait: 5m
  - add: {name: s2, from: A, to: C}
  - expect: {service: s2, route: A B C}
  - expect: {service: blocked, state: unknown}

  # A deletion waits for a head-end that has yet to find its services again.
  - together: [restart: {node: A, disk: lost}, delete: s1, delete: s2]
  - wait: 10m
  - expect: {cross-connects: 0}
