# With no third route, a drain moves the signal to the other route of the pair, whichever that is.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
steps:
  - add: {name: s, from: A, to: C, protection: "1+1"}
  - drain: {link: B-C}
  - expect: {service: s, route: A D C}
  - cut: B-C
  - repair: B-C
  - undrain: {link: B-C}
  - wait: 5s
  - drain: D
  - expect: {service: s, route: A B C}
  - cut: D-C
  - expect: {service: s, state: up, outages: 0}
