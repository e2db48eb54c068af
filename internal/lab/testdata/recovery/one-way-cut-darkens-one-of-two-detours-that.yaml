# A one-way cut darkens one of two detours that cross a link.
defaults: {link: {line: stm-16}}
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, Z], km: 100}
  - {ends: [A, C], km: 200}
  - {ends: [B, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: s, from: A, to: Z, signal: vc-4, protection: segment}
  - cut: {link: B-Z, from: B}
  - cut: {link: B-C, from: B}
  - wait: 1s
  - expect: {service: s, state: down}
