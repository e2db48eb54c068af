# The protecting route is too long for the narrow mode, so both legs have the wide one.
defaults: {link: {line: flexgrid}}
modes: [{gbps: 400, ghz: 75, reach-km: 300}, {gbps: 400, ghz: 150, reach-km: 2000}]
links: [ends: [A, B], ends: [B, C], {ends: [A, D], km: 200}, {ends: [D, C], km: 200}]
steps:
  - add: {name: p, from: A, to: C, gbps: 400, protection: 1+1}
  - expect: {service: p, state: up, route: A B C, channel: 191.40 THz / 150 GHz}
  - cut: A-B
  - expect: {service: p, state: up, route: A D C, channel: 191.40 THz / 150 GHz}
