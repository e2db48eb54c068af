# A client asks for the best route that there is now.
nodes:
  - {name: U, role: client}
  - {name: W, role: client}
links:
  - {ends: [U, A]}
  - {ends: [A, B]}
  - {ends: [B, W]}
  - {ends: [A, C], km: 200}
  - {ends: [C, B]}
steps:
  - add: {name: t, from: U, to: W, restore: true}
  - cut: A-B
  - wait: 10s
  - repair: A-B
  - wait: 1m
  - command: {service: t, do: reoptimise}
  - wait: 1m
  - expect: {node: C, cross-connects: 0}
