# B takes the fibre on which the wavelength is free, rather than convert.
nodes: [{name: B, convert: true}]
links: [ends: [A, B], {ends: [B, C], fibres: 2}]
steps:
  - add: {name: x, from: B, to: C}
  - add: {name: s, from: A, to: C}
  - cut: B-C/1
  - expect: {service: s, state: up}
