# Each scheme learns of a distant fault, though no Notify can be delivered.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, E]}
  - {ends: [A, D], km: 300}
  - {ends: [D, F]}
  - {ends: [F, E], km: 300}
steps:
  - control-reach: neighbours
  - add: {name: mesh, from: A, to: E, protection: shared-mesh}
  - add: {name: pair, from: A, to: E, protection: "1+1-bidirectional"}
  - add: {name: single, from: A, to: E, protection: "1+1", direction: one-way}
  - cut: {link: C-E, from: E}
  - expect: {service: mesh, state: up, route: A D F E, outage-below: 400ms}
  - expect: {service: pair, state: up, route: A D F E, outage-below: 20ms}
  - cut: C-E
  - expect: {service: single, state: up, route: A D F E, outage-below: 20ms}
  - control-reach: all
  - wait: 31s
