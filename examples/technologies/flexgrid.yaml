# Each signal takes the narrowest slot that reaches, clear of the reserved range.
modes:
  - {gbps: 400, ghz: 75, reach-km: 600}
  - {gbps: 400, ghz: 150, reach-km: 2000}
defaults: {link: {line: flexgrid}}
links:
  - {ends: [A, B], km: 500, reserved: [[191.325, 191.4]]}
  - {ends: [B, C], km: 1000}

steps:
  - add: {name: near, from: A, to: B, gbps: 400}
  - expect: {service: near, state: up, thz: 191.4375, channel: 75 GHz}
  - add: {name: far, from: A, to: C, gbps: 400}
  - expect: {service: far, state: up, channel: 150 GHz}
  - add: {name: narrow, from: B, to: C, ghz: 37.5}
  - expect: {service: narrow, state: up, ghz: 37.5}
