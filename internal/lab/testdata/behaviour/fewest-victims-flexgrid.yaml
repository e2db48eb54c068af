# Taking wide alone would do.
links: [{ends: [A, B], line: flexgrid, slots: 8}]
steps:
  - add: {name: n1, from: A, to: B, ghz: 25, priority: 7}
  - add: {name: n2, from: A, to: B, ghz: 25, priority: 7}
  - add: {name: wide, from: A, to: B, ghz: 50, priority: 7}
  - add: {name: high, from: A, to: B, ghz: 50, priority: 0}
  - expect: {service: n1, state: up}
  - expect: {service: n2, state: up}
