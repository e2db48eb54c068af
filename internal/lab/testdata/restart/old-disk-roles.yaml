# Since the copy, one service was restored, one switched to its standby and one was given a command.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
steps:
  - add: {name: restored, from: A, to: C, restore: true}
  - add: {name: mesh, from: A, to: C, protection: shared-mesh}
  - add: {name: pair, from: A, to: C, protection: "1+1"}
  - command: {service: pair, do: lockout}
  - backup: A
  - command: {service: pair, do: clear}
  - cut: B-C
  - restart: {node: A, disk: old}
  - wait: 5m
  - expect: {service: restored, state: up, route: A D C, outages: 2}
  - expect: {service: mesh, state: up, route: A D C, outages: 2}
  - expect: {service: pair, state: up, route: A D C, outages: 2}
