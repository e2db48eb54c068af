# The smallest lab: light one wavelength across three nodes, then remove it.
links:
  - {ends: [Oslo, Göteborg], km: 300}
  - {ends: [Göteborg, København], km: 320}

steps:
  - add: {name: s1, from: Oslo, to: København, thz: 193.1}
  # One round trip (6.2 ms), two switching times (20 ms) and the controllers' own time.
  - expect: {service: s1, state: up, route: [Oslo, Göteborg, København], thz: 193.1, setup-below: 28ms}
  # A cross-connect runs one way, so each of the three switches has two.
  - expect: {cross-connects: 6}
  - delete: s1
  - expect: {cross-connects: 0, alarms: 0}
