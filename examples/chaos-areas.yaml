# Three areas with two border nodes between each two, and a client at either side.
# For: gmplslab chaos examples/chaos-areas.yaml
defaults:
  link: {channels: 4}
nodes:
  - {name: U, role: client}
  - {name: W, role: client}
links:
  - {ends: [U, S], area: 1, km: 10}
  - {ends: [S, X], area: 1}
  - {ends: [S, P], area: 1, km: 150}
  - {ends: [P, X], area: 1}
  - {ends: [X, M]}
  - {ends: [M, Y]}
  - {ends: [P, Q], km: 250}
  - {ends: [X, Q], km: 220}
  - {ends: [M, Q]}
  - {ends: [Y, T], area: 2}
  - {ends: [Q, T], area: 2, km: 150}
  - {ends: [Q, Y], area: 2}
  - {ends: [T, W], area: 2, km: 10}
steps:
  - add: {name: s1, from: U, to: W, restore: true}
  - add: {name: s2, from: S, to: T, protection: 1+1}
  - cut: M-Y
  - expect: {service: s1, state: up}
  - expect: {service: s2, state: up}
