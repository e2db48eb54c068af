# A neighbour that never returns keeps its cross-connects, is named, and holds up nothing else.
links:
  - {ends: [X, B]}
  - {ends: [B, C]}
  - {ends: [B, D]}
  - {ends: [D, C]}
steps:
  - add: {name: orphan, from: X, to: C}
  - add: {name: s, from: B, to: C, restore: true, revertive: true, wait-to-restore: 2s, via: [D]}
  - crash: X
  - restart: B
  - wait: 5m
  - expect: {alarm: {kind: control-channel-down, node: B}}
  - expect: {alarm: {kind: recovery-incomplete, node: B}}
  - cut: D-C
  - expect: {service: s, route: B C}
  - repair: D-C
  - wait: 5s
  - expect: {service: s, route: B D C}
  - restart: X
  - wait: 1m
  - expect: {service: orphan, state: up, outages: 0, alarms: 0}
