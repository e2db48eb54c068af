# A shared standby has a channel of its own, and is reserved again on the working one for a manual switch.
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: s, from: A, to: C, protection: shared-mesh}
  - command: {service: s, do: manual}
  - expect: {service: s, state: up, route: A D C, channel: 191.35 THz, outages: 0}
