# ODUs of fixed and flexible size share the 80 tributary slots of an OTU4.
defaults: {link: {line: otu4}}
links: [ends: [A, B], ends: [B, C]]

steps:
  - add: {name: ten, from: A, to: C, signal: odu2}
  - expect: {service: ten, state: up, channel: slots 1-8}
  - add: {name: flex, from: A, to: C, signal: oduflex, gbps: 25}
  - expect: {service: flex, state: up}
  - add: {name: whole, from: A, to: C, signal: odu4}
  - expect: {service: whole, state: blocked}
