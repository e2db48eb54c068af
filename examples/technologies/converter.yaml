# No wavelength is free on both links, so B changes it.
defaults: {link: {channels: 2}}
nodes: [{name: B, convert: true}]
links: [ends: [A, B], ends: [B, C]]

steps:
  - add: {name: west, from: A, to: B, thz: 191.35}
  - add: {name: east, from: B, to: C, thz: 191.40}
  - add: {name: through, from: A, to: C}
  - expect: {service: through, state: up, channel: 191.40 THz}
