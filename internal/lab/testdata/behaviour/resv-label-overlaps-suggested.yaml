# B may return a slot that overlaps the one that A suggested.
defaults: {link: {line: flexgrid}}
links: [ends: [A, B], {ends: [B, C], fibres: 2}]
steps:
  - add: {name: x, from: B, to: C, ghz: 25}
  - add: {name: s, from: A, to: C, ghz: 50, direction: one-way}
  - expect: {service: s, setup-below: 33ms}
