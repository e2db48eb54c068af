# A detour's fault passes to the LSP that it protects at the branch node.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [C, E]}
  - {ends: [C, X]}
  - {ends: [X, E]}
steps:
  - control-reach: neighbours
  - add: {name: s, from: A, to: E, protection: segment, segments: [[C, X, E]]}
  - expect: {service: s, unprotected: false}
  - cut: X-E
  - expect: {service: s, state: up, unprotected: true}
  - repair: X-E
  - expect: {service: s, unprotected: false}
  - control-reach: all
  - wait: 31s
