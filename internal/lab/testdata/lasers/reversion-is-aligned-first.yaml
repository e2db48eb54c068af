# After a fault has retuned the service to its shared standby, the working route follows, so that the return is hitless.
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: s, from: A, to: C, protection: shared-mesh, revertive: true, wait-to-restore: 10s}
  - cut: B-C
  - expect: {service: s, state: up, route: A D C, channel: 196.10 THz, outages: 2}
  - repair: B-C
  - wait: 1m
  - expect: {service: s, state: up, route: A B C, channel: 196.10 THz, outages: 2, unprotected: false}
