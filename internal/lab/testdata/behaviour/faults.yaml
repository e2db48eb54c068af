# Swapped fibres, a switch that refuses or has no power, and a lossy control network.
links: [{ends: [A, B], fibres: 2}, {ends: [B, C]}]

steps:
  - swap: [A-B/1, A-B/2]
  - verify: A-B
  - refuse: B
  - add: {name: s1, from: A, to: C}
  - expect: {service: s1, state: blocked}
  - accept: B
  - control-loss: 0.1
  - wait: 5m
  - control-loss: 0
  - expect: {service: s1, state: up}
  - power-off: B
  - expect: {service: s1, state: down}
  - power-on: B
  - wait: 10m
  - expect: {service: s1, state: up, outages: 2}
