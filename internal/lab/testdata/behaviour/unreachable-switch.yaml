# A switch that is out of reach fails no link.
links: [ends: [A, B], ends: [B, C]]
steps:
  - disconnect: B
  - wait: 3m
  - expect: {failed-links: []}
