# After a power cut only one route is left. The service takes it, and gets its protection after the repair.
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: s, from: A, to: C, protection: "1+1"}
  - add: {name: once, from: A, to: C, retry: false}
  - power-off: A
  - cut: B-C
  - power-on: A
  - wait: 1m
  - expect: {service: s, state: up, route: A D C, unprotected: true}
  - expect: {service: once, state: up}
  - repair: B-C
  - wait: 1m
  - expect: {service: s, state: up, unprotected: false}
