# With IP routes to the neighbours only, a fault and its repair reach the head-end along the LSP.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, E]}
  - {ends: [B, D], km: 300}
  - {ends: [D, E], km: 300}
steps:
  - control-reach: neighbours
  - add: {name: s, from: A, to: E, direction: one-way, restore: true, revertive: true, wait-to-restore: 1s}
  - add: {name: plain, from: A, to: E, direction: one-way}
  - cut: C-E
  - expect: {service: s, state: up, route: A B D E, outage-below: 400ms}
  - expect: {service: plain, state: down, reason: no light on C-E}
  - repair: C-E
  - wait: 5s
  - expect: {service: s, state: up, route: A B C E, outages: 1}
  - expect: {service: plain, state: up}
  - control-reach: all
  - wait: 31s
