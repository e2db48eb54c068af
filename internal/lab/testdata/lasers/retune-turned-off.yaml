# Once retune is false, the shared standby is reserved again on the working frequency.
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: s, from: A, to: C, protection: shared-mesh}
  - change: {service: s, retune: false}
  - cut: B-C
  - expect: {service: s, state: up, route: A D C, channel: 191.35 THz}
