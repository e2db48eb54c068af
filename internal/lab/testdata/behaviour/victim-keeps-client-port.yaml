# A preemptor leaves its victim's client port alone.
defaults: {link: {channels: 1}}
links: [{ends: [A, B], km: 500}, {ends: [A, C], km: 400}, {ends: [C, B], km: 400}]
steps:
  - add: {name: low, from: A, to: B, priority: 7, restore: true}
  - add: {name: high, from: A, to: B, priority: 0, avoid: {nodes: C}}
  - wait: 1s
  - expect: {service: low, state: up}
