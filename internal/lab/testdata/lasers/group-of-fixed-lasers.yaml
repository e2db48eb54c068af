# Two members on one working route have two frequencies, and each keeps its own on the protecting route.
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: one, from: A, to: C, protection: "1:n", group: g, retune: false}
  - add: {name: two, from: A, to: C, protection: "1:n", group: g, retune: false}
  - cut: B-C
  - expect: {service: one, state: up, route: A D C, channel: 191.35 THz}
  - expect: {service: two, state: up, route: A D C, channel: 191.40 THz}
