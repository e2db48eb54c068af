# A degrade does not take a shared spare from a failure.
defaults: {link: {channels: 1}}
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 100}
  - {ends: [C, Z], km: 100}
  - {ends: [A, H], km: 300}
  - {ends: [H, Z], km: 300}
steps:
  - add: {name: a, from: A, to: Z, protection: 'shared-mesh', via: [B], standby-via: [H], priority: 2}
  - add: {name: b, from: A, to: Z, protection: 'shared-mesh', via: [C], standby-via: [H], priority: 5}
  - cut: A-C
  - degrade: {link: A-B, db: 12}
  - wait: 5s
  - expect: {service: a, state: up}
  - expect: {service: b, state: up}
