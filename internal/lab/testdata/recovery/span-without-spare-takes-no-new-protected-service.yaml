# A span without a spare takes no new protected service.
defaults: {link: {fibres: 2, protection: "1+1"}}
links:
  - {ends: [A, Z], km: 100}
steps:
  - cut: A-Z/2
  - add: {name: s, from: A, to: Z, protection: span}
  - expect: {service: s, state: blocked}
