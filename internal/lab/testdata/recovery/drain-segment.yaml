# A drain moves the signal onto the detour, and off it again.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [B, X]}
  - {ends: [X, C]}
steps:
  - add: {name: s, from: A, to: C, protection: segment, segments: [[B, X, C]]}
  - drain: {link: B-C}
  - cut: B-C
  - repair: B-C
  - undrain: {link: B-C}
  - wait: 5s
  - drain: X
  - cut: X-C
  - expect: {service: s, state: up, outages: 0}
