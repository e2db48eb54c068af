nodes:
  - {name: B, remote-ports: [c5]}
links:
  - {ends: [A, B]}
steps:
  - add: {name: s1, from: A, to: B, to-port: c1}
  - expect: {service: s1, state: blocked, reason: not open to orders}
  - add: {name: s2, from: A, to: B}
  - add: {name: s3, from: A, to: B}
  - add: {name: s4, from: B, to: A}
  - expect: {service: s2, state: up}
  - expect: {service: s3, state: blocked, reason: in use}
  - expect: {service: s4, state: up}
