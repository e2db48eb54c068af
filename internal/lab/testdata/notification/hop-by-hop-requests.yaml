# A drain, its end and a request for deletion also reach a head-end that only its neighbours can send to.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, E]}
  - {ends: [B, D], km: 300}
  - {ends: [D, E], km: 300}
steps:
  - control-reach: neighbours
  - add: {name: s, from: A, to: E, restore: true, revertive: true, wait-to-restore: 1s}
  - drain: {link: C-E}
  - expect: {service: s, route: A B D E}
  - undrain: {link: C-E}
  - wait: 5s
  - expect: {service: s, route: A B C E, outages: 0}
  - withdraw: {service: s, node: C}
  - wait: 1m
  - expect: {service: s, state: down, cross-connects: 0}
