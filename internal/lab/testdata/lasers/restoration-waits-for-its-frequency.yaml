# Only 191.40 THz is free on the other route. Neither a restart nor a lost store makes the service take it.
defaults: {link: {channels: 2}}
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: filler, from: A, to: B, thz: 191.4}
  - add: {name: rival, from: A, to: D, thz: 191.35}
  - add: {name: s, from: A, to: C, restore: true, retune: false}
  - restart: {node: A, disk: lost}
  - wait: 5m
  - cut: B-C
  - wait: 1m
  - expect: {service: s, state: down, reason: "no route has 191.35 THz free, and retune is false"}
  - restart: A
  - wait: 5m
  - expect: {service: s, state: down}
  - delete: rival
  - wait: 2m
  - expect: {service: s, state: up, route: A D C, channel: 191.35 THz}
