# Four nodes in a ring, with no steps: a network to order services on yourself.
#
#   A --- B --- C
#    \         /
#     `-- D --'
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
