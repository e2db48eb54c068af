# No mode reaches 1500 km.
modes: [{gbps: 400, ghz: 75, reach-km: 600}, {gbps: 400, ghz: 100, reach-km: 1000}]
links:
  - {ends: [S, X], km: 500, area: 1, line: flexgrid}
  - {ends: [X, Y], km: 500, line: flexgrid}
  - {ends: [Y, T], km: 500, area: 2, line: flexgrid}
steps:
  - add: {name: s, from: S, to: T, gbps: 400}
  - expect: {service: s, state: blocked}
