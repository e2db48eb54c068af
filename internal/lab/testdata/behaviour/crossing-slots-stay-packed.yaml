# Six slots of 75 GHz fit exactly, and do if ordered one by one.
defaults: {link: {line: flexgrid, slots: 36}}
links: [ends: [A, B], ends: [B, C]]
steps:
  - together:
      - add: {name: s0, from: C, to: A, ghz: 75}
      - add: {name: s1, from: A, to: C, ghz: 75}
      - add: {name: s2, from: C, to: A, ghz: 75}
      - add: {name: s3, from: A, to: C, ghz: 75}
      - add: {name: s4, from: C, to: A, ghz: 75}
      - add: {name: s5, from: A, to: C, ghz: 75}
  - wait: 5m
  - expect: {cross-connects: 36}
