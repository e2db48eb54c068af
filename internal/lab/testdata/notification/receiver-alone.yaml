# No controller sees the cut. The head-end's dark receiver is enough, and the new route avoids all of the old.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, E]}
  - {ends: [A, D], km: 300}
  - {ends: [D, F]}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: s, from: A, to: E, restore: true}
  - add: {name: plain, from: A, to: E}
  - together: [crash: B, crash: C]
  - cut: B-C
  - wait: 5s
  - expect: {service: s, state: up, route: A D F E, outage-below: 4s}
  - expect: {service: plain, state: down, reason: loss of signal at the receiver, alarm: {kind: signal-lost, node: A}}
  - repair: B-C
  - wait: 2s
  - expect: {service: plain, state: up}
