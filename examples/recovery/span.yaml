# One spare fibre stands by for two. The service never leaves the link.
links:
  - {ends: [A, B], fibres: 3, protection: "m:n", spare: 1}

steps:
  - add: {name: s1, from: A, to: B, protection: span}
  - cut: A-B/1
  - expect: {service: s1, state: up, route: A B, outages: 2, outage-below: 50ms}
