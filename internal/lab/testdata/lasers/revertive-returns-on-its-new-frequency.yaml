# A revertive service that had to be retuned returns, without a hit, once its route has that frequency free.
defaults: {link: {channels: 2}}
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: filler, from: A, to: B, thz: 191.4}
  - add: {name: rival, from: A, to: D, thz: 191.35}
  - add: {name: s, from: A, to: C, restore: true, revertive: true, wait-to-restore: 10s}
  - cut: B-C
  - expect: {service: s, state: up, route: A D C, channel: 191.40 THz}
  - repair: B-C
  - wait: 1m
  - expect: {service: s, state: up, route: A D C, reason: "cannot revert: A > B > C does not have 191.40 THz free"}
  - delete: filler
  - wait: 1m
  - expect: {service: s, state: up, route: A B C, channel: 191.40 THz, outages: 2}
