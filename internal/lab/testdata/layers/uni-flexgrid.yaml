# The slot that A picks overlaps the one that U holds for the time being.
nodes:
  - {name: U, role: client}
  - {name: W, role: client}
links:
  - {ends: [U, A], line: flexgrid}
  - {ends: [A, B], line: flexgrid}
  - {ends: [B, W], line: flexgrid}
steps:
  - add: {name: i, from: A, to: B}
  - add: {name: s, from: U, to: W, ghz: 100}
  - wait: 2m
  - expect: {service: s, state: up}
