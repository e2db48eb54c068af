# Whole fibres are switched, over bundles of two. A cut fibre takes only its own service.
defaults: {link: {line: fibre, fibres: 2}}
links: [ends: [A, B], ends: [B, C]]

steps:
  - add: {name: s1, from: A, to: C, signal: fibre}
  - add: {name: s2, from: A, to: C, signal: fibre}
  - cut: B-C/1
  - expect: {service: s1, state: down}
  - expect: {service: s2, state: up, outages: 0}
  - repair: B-C/1
  - expect: {service: s1, state: up}
