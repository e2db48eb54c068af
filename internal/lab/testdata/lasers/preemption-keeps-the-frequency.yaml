# A service that has no LSP left remembers its frequency, over a restart too.
defaults: {link: {channels: 2}}
links: [ends: [A, B]]
steps:
  - add: {name: s, from: A, to: B, priority: 7, retune: false}
  - add: {name: strong, from: A, to: B, priority: 1, thz: 191.35}
  - restart: A
  - wait: 5m
  - expect: {service: s, state: down}
  - delete: strong
  - wait: 2m
  - expect: {service: s, state: up, channel: 191.35 THz}
