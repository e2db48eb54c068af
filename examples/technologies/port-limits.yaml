# A ROADM that is not any-to-any: c1 faces only D, and c2 has a fixed colour.
#
#   A --- B --- C
#    \         /
#     `-- D --'
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
nodes:
  - name: A
    clients: 2
    port-limits:
      - {ports: c1, reaches: A-D}
      - {ports: c2, passes: [[193.075, 193.125]]}

steps:
  - add: {name: directional, from: A, to: C, from-port: c1}
  - expect: {service: directional, state: up, route: A D C}
  - add: {name: coloured, from: A, to: C, from-port: c2}
  - expect: {service: coloured, state: up, route: A B C, channel: 193.10 THz}
