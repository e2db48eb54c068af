# Hellos pass a small MTU, and a Path does not. mend-all ends that.
links: [ends: [A, B]]
steps:
  - control-mtu: 100
  - control-reach: neighbours
  - {add: {name: s1, from: A, to: B}, next-in: 5s}
  - expect: {service: s1, state: setting-up}
  - mend-all: true
  - wait: 2m
  - expect: {service: s1, state: up}
