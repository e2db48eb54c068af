# Every scheme is set up and recovers, though each commit takes three minutes.
defaults: {node: {switch-time: 3m}}
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: restored, from: A, to: C, restore: true, revertive: true, wait-to-restore: 1s}
  - add: {name: pair, from: A, to: C, protection: "1+1"}
  - add: {name: mesh, from: A, to: C, protection: shared-mesh}
  - add: {name: segments, from: A, to: C, protection: segment, detours: node}
  - expect: {service: restored, state: up, route: A B C, setup-below: 361s}
  - expect: {service: segments, state: up}
  - cut: B-C
  - expect: {service: restored, state: up, route: A D C, outage-below: 361s}
  - expect: {service: pair, state: up, route: A D C, outage-below: 181s}
  - expect: {service: mesh, state: up, route: A D C, outage-below: 361s}
  - expect: {service: segments, state: up, outage-below: 181s}
  - repair: B-C
  - wait: 1m
  - expect: {service: restored, state: up, route: A B C, outages: 2}
