# A failure takes a shared spare from a manual switch.
defaults: {link: {channels: 1}}
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 100}
  - {ends: [C, Z], km: 100}
  - {ends: [A, H], km: 300}
  - {ends: [H, Z], km: 300}
steps:
  - add: {name: a, from: A, to: Z, protection: '1:n', group: g, via: [B], standby-via: [H], priority: 4}
  - add: {name: b, from: A, to: Z, protection: '1:n', group: g, via: [C], standby-via: [H], priority: 4}
  - command: {service: a, do: manual}
  - cut: A-C
  - wait: 5s
  - expect: {service: a, state: up}
  - expect: {service: b, state: up}
