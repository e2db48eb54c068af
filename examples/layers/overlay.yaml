# Two clients order through a core that they cannot see. U may call only W, twice.
nodes:
  - {name: U, role: client, may-call: [W], max-lsps: 2}
  - {name: W, role: client}
links:
  - {ends: [U, A]}
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [A, D], km: 300}
  - {ends: [D, C], km: 300}
  - {ends: [C, W]}
steps:
  - add: {name: inner, from: A, to: B}
  - add: {name: s1, from: U, to: W, restore: true}
  - expect: {service: s1, state: up, route: [U, A, W], thz: 191.40}
  - add: {name: s2, from: U, to: B}
  - expect: {service: s2, state: blocked, reason: may not call}
  - cut: B-C
  - expect: {service: s1, state: up, outage-below: 60ms}
  - add: {name: s3, from: U, to: W}
  - add: {name: s4, from: U, to: W}
  - expect: {service: s4, state: blocked, reason: limit of 2}
