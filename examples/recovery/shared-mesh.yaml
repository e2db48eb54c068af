# Two services that cannot fail together share the one channel of E-F.
# Extra traffic borrows it meanwhile.
#
#   A ------- B
#    \       /
#     E --- F
#    /       \
#   C ------- D
defaults: {link: {channels: 1}}
links: [ends: [A, B], ends: [C, D], ends: [A, E], ends: [C, E], ends: [E, F], ends: [F, B], ends: [F, D]]

steps:
  - add: {name: north, from: A, to: B, protection: shared-mesh}
  - add: {name: south, from: C, to: D, protection: shared-mesh}
  - expect: {service: south, state: up, spare: C E F D}
  - add: {name: extra, from: E, to: F, extra-traffic: true}
  - expect: {service: extra, state: up}
  - cut: A-B
  - expect: {service: north, state: up, route: A E F B}
  - expect: {service: south, state: up, unprotected: true}
  - expect: {service: extra, state: down}
