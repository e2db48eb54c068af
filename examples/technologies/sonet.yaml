# An STS-3c and an STS-1 share an OC-12.
defaults: {link: {line: oc-12}}
links: [ends: [A, B], ends: [B, C]]

steps:
  - add: {name: s1, from: A, to: C, signal: sts-3c}
  - expect: {service: s1, state: up, channel: STS-3c}
  - add: {name: s2, from: A, to: C, signal: sts-1}
  - expect: {service: s2, state: up, channel: STS-1}
