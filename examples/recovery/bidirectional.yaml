# A cut in one direction moves both.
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
  - add: {name: s1, from: A, to: C, protection: 1+1-bidirectional}
  - cut: {link: B-C, from: C}
  - expect: {service: s1, state: up, route: A D C, outages: 1, alarm: {kind: link-failed, link: B-C}}
