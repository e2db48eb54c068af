# A degrade outranks a manual switch.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, protection: shared-mesh}
  - command: {service: s, do: manual}
  - degrade: {link: C-Z, db: 12}
  - wait: 1s
  - expect: {service: s, route: A B Z}
