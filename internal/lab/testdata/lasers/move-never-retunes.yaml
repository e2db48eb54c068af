# Make-before-break lights both routes, so it waits for the service's own frequency.
defaults: {link: {channels: 2}}
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: filler, from: A, to: B, thz: 191.4}
  - add: {name: rival, from: A, to: D, thz: 191.35}
  - add: {name: s, from: A, to: C}
  - drain: B-C
  - expect: {service: s, state: up, route: A B C, reason: to retune would interrupt the signal}
  - delete: rival
  - wait: 2m
  - expect: {service: s, state: up, route: A D C, channel: 191.35 THz, outages: 0}
