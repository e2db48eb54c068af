# A service is moved three ways with no loss of light, and then withdrawn by a node on its route.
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
  - add: {name: s1, from: A, to: C, retry: false}
  - drain: B
  - expect: {service: s1, route: A D C}
  - undrain: B
  - command: {service: s1, do: reoptimise}
  - expect: {service: s1, route: A B C}
  - change: {service: s1, avoid: {links: B-C}}
  - expect: {service: s1, route: A D C, outages: 0}
  - drain: A-D
  - expect: {service: s1, state: up, reason: cannot move}
  - withdraw: {service: s1, node: D}
  - expect: {service: s1, state: down, cross-connects: 0}
