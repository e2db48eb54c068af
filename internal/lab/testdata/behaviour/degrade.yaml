# Every kind of recovery leaves a degraded link, and loses no signal in doing so.
links:
  - {ends: [A, B]}
  - {ends: [B, Z]}
  - {ends: [A, C], km: 200}
  - {ends: [C, Z], km: 200}
steps:
  - add: {name: plain, from: A, to: Z}
  - add: {name: restorable, from: A, to: Z, restore: true}
  - add: {name: mesh, from: A, to: Z, protection: shared-mesh}
  - add: {name: pair, from: A, to: Z, protection: 1+1-bidirectional}
  - degrade: {link: B-Z, db: 12}
  - expect: {service: plain, state: up, reason: degraded}
  - expect: {service: restorable, route: [A, C, Z], outages: 0}
  - expect: {service: mesh, route: [A, C, Z], outages: 0}
  - expect: {service: pair, route: [A, C, Z], outages: 0}
  - add: {name: later, from: A, to: Z}
  - expect: {service: later, route: [A, C, Z]}
