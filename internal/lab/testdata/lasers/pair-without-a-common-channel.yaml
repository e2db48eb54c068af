# One laser cannot feed two routes that have different channels free.
defaults: {link: {channels: 2}}
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: filler, from: A, to: B, thz: 191.4}
  - add: {name: rival, from: A, to: D, thz: 191.35}
  - add: {name: p, from: A, to: C, protection: 1+1}
  - expect: {service: p, state: blocked, reason: one laser must feed them}
  - add: {name: fixed, from: A, to: C, protection: shared-mesh, retune: false}
  - expect: {service: fixed, state: blocked, reason: one laser must feed them}
  - delete: fixed
  - note: A standby that is only reserved can be retuned to, which costs the signal even on command
  - add: {name: tunable, from: A, to: C, protection: shared-mesh}
  - expect: {service: tunable, state: up, channel: 191.35 THz}
  - command: {service: tunable, do: force}
  - expect: {service: tunable, state: up, route: A D C, channel: 191.40 THz}
  - command: {service: tunable, do: clear}
  - cut: D-C
  - expect: {service: tunable, state: up, route: A B C, channel: 191.35 THz}
