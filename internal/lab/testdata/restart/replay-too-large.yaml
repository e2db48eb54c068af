# Hellos arrive, but no replayed Path does. Nothing is removed, and an alarm says why.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
steps:
  - add: {name: s, from: A, to: C}
  - control-mtu: 200
  - restart: B
  - wait: 10m
  - expect: {service: s, outages: 0, alarm: {kind: recovery-incomplete, node: B}}
  - control-mtu: 0
  - wait: 1m
  - expect: {service: s, state: up, outages: 0, alarms: 0}
