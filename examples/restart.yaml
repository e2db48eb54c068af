# Controllers crash, lose their disks and lose each other. The light stays on.
links: [ends: [A, B], ends: [B, C]]

steps:
  - add: {name: s1, from: A, to: C}
  - together: [crash: A, crash: C]
  - expect: {service: s1, state: unknown, cross-connects: 6}
  - restart: C
  - restart: {node: A, disk: lost}
  - wait: 5m
  - expect: {service: s1, state: up}
  - isolate: B
  - wait: 1h
  - expect: {alarm: control-channel-down}
  - rejoin: B
  - wait: 5m
  - expect: {service: s1, state: up, outages: 0, alarms: 0}
