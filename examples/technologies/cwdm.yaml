# Coarse WDM, on lines of two channels.
defaults: {link: {line: cwdm, channels: 2}}
links: [ends: [A, B], ends: [B, C]]

steps:
  - add: {name: s1, from: A, to: C}
  - add: {name: s2, from: A, to: C}
  - expect: {service: s2, state: up, channel: nm}
  - add: {name: s3, from: A, to: C}
  - expect: {service: s3, state: blocked}
