# Four neighbouring channels are switched as one.
links: [ends: [A, B], ends: [B, C]]

steps:
  - add: {name: band, from: A, to: C, signal: waveband, channels: 4}
  - expect: {service: band, state: up, ghz: 200, cross-connects: 6}
  - add: {name: single, from: A, to: C}
  - expect: {service: single, state: up, channel: 191.55 THz}
