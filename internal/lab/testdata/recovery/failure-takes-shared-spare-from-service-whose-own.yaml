# A failure takes a shared spare from a service whose own route is mended.
defaults: {link: {channels: 1}}
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 100}
  - {ends: [C, Z], km: 100}
  - {ends: [A, H], km: 300}
  - {ends: [H, Z], km: 300}
steps:
  - add: {name: a, from: A, to: Z, protection: 'shared-mesh', via: [B], standby-via: [H], priority: 4}
  - add: {name: b, from: A, to: Z, protection: 'shared-mesh', via: [C], standby-via: [H], priority: 4}
  - cut: A-B
  - repair: A-B
  - wait: 1h
  - cut: A-C
  - wait: 5m
  - expect: {service: a, state: up}
  - expect: {service: b, state: up}
