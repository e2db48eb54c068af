# A wavelength cannot change on its way, so a free channel on each link is not enough.
defaults:
  link: {channels: 2}   # 191.35 and 191.40 THz
links:
  - ends: [A, B]
  - ends: [B, C]

steps:
  - add: {name: west, from: A, to: B, thz: 191.35}
  - add: {name: east, from: B, to: C, thz: 191.40}
  - add: {name: through, from: A, to: C}
  - expect: {service: through, state: blocked, cross-connects: 8}

  # A blocked service keeps trying, and takes the room as soon as it hears of it.
  - delete: east
  - expect: {service: through, state: up, thz: 191.40}
