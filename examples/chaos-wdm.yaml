# A fixed grid with a converter, a shared duct, and a link without a supervisory channel.
# It is small and soon full, for: gmplslab chaos examples/chaos-wdm.yaml
defaults:
  link: {channels: 4}
nodes:
  - {name: B, convert: true}
links:
  - {ends: [A, B], srlg: [1]}
  - {ends: [B, C], km: 40}
  - {ends: [C, D], supervisory: false}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80, srlg: [1]}
  - {ends: [A, E], km: 300}
  - {ends: [E, C]}
steps:
  - add: {name: s1, from: A, to: C, restore: true}
  - {cut: A-B, next-in: 5ms}
  - restart: B
  - mend-all: true
  - expect: {holds: [lit-if-room, teds-agree], within: 2m}
  - expect: {service: s1, state: up}
