# Extra traffic never ousts the protection that it borrowed from.
defaults: {link: {channels: 1}}
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: a, from: A, to: Z, protection: shared-mesh, priority: 5}
  - add: {name: x, from: A, to: Z, extra-traffic: true}
  - cut: A-B
  - wait: 2m
  - expect: {service: a, state: up, outages: 2}
  - expect: {service: x, state: down}
