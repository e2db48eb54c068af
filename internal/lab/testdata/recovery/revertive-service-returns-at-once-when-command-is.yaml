# A revertive service returns at once when a command is cleared.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, protection: shared-mesh, revertive: true}
  - command: {service: s, do: force}
  - command: {service: s, do: clear}
  - wait: 1s
  - expect: {service: s, route: A B Z, outages: 0}
