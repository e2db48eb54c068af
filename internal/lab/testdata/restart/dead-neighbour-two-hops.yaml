# Two restarted nodes in a row both wait for the head-end, for as long as it takes.
links:
  - {ends: [X, B]}
  - {ends: [B, C]}
  - {ends: [C, D]}
steps:
  - add: {name: s, from: X, to: D}
  - isolate: X
  - together: [restart: B, restart: C, restart: D]
  - wait: 10m
  - rejoin: X
  - wait: 2m
  - expect: {service: s, state: up, outages: 0, alarms: 0}
