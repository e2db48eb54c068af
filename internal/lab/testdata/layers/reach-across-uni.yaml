# No mode reaches 2200 km.
modes: [{gbps: 400, ghz: 75, reach-km: 600}, {gbps: 400, ghz: 100, reach-km: 1000}]
nodes:
  - {name: U, role: client}
  - {name: W, role: client}
links:
  - {ends: [U, A], line: flexgrid}
  - {ends: [A, B], km: 2000, line: flexgrid}
  - {ends: [B, W], line: flexgrid}
steps:
  - add: {name: s, from: U, to: W, gbps: 400}
  - expect: {service: s, state: blocked}
