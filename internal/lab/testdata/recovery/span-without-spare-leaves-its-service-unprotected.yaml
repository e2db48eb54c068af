# A span without a spare leaves its service unprotected.
defaults: {link: {fibres: 2, protection: "1+1"}}
links:
  - {ends: [A, Z], km: 100}
steps:
  - add: {name: s, from: A, to: Z, protection: span}
  - cut: A-Z/1
  - expect: {service: s, state: up, unprotected: true}
