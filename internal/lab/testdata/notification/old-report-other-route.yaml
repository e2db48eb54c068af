# A restoration that starts after the light has returned costs no outage of its own.
links:
  - {ends: [A, B]}
  - {ends: [B, C]}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}
steps:
  - add: {name: s, from: A, to: C, restore: true, direction: one-way, hold-off: 10s}
  - cut: B-C
  - isolate: A
  - repair: B-C
  - wait: 5s
  - {rejoin: A, next-in: 0s}
  - isolate: C
  - wait: 8s
  - rejoin: C
  - wait: 1m
  - expect: {service: s, state: up, outages: 1}
