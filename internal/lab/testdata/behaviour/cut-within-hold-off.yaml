# A cut that is repaired at once is within the hold-off.
links: [ends: [A, B], ends: [B, C], {ends: [A, C], km: 500}]
steps:
  - add: {name: s, from: A, to: C, restore: true, hold-off: 100ms}
  - cut: B-C
  - repair: B-C
  - expect: {service: s, route: [A, B, C]}
