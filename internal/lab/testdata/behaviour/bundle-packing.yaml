# Small signals leave a whole fibre of a bundle to a large one.
links: [{ends: [A, B], line: stm-4, fibres: 2}]
steps:
  - add: {name: a, from: A, to: B, signal: vc-4-4c}
  - add: {name: b, from: A, to: B, signal: vc-4}
  - delete: a
  - add: {name: c, from: A, to: B, signal: vc-4}
  - add: {name: d, from: A, to: B, signal: vc-4-4c}
  - expect: {service: d, state: up}
