# Take a topology file, change it, and add to it.
import: ireland.txt
defaults:
  node: {switch-time: 25 ms}
  link: {line: dwdm-100}
nodes:
  - {name: Sligo, clients: 2}
links:
  - {name: Galway-Sligo, km: 140 km}   # the real cable is longer than the great circle
  - {ends: [Sligo, Dublin]}            # a new link, so that Sligo survives a cut

steps:
  - expect: {ted-links: 8}
  - add: {name: s1, from: Sligo, to: Galway, restore: true}
  - cut: Galway-Sligo
  - expect: {service: s1, state: up, route: Sligo Dublin Galway, thz: 191.4 THz}
