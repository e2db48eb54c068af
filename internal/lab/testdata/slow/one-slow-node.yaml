# A fast head-end waits for a slow node ahead, on the route and on a detour.
nodes: [{name: C, switch-time: 4m}, {name: X, switch-time: 2m}]
links: [ends: [A, B], ends: [B, C], ends: [C, E], ends: [B, X], ends: [X, E]]
steps:
  - add: {name: s, from: A, to: E, via: [C]}
  - expect: {service: s, state: up, route: A B C E, setup-below: 241s}
  - add: {name: protected, from: A, to: E, via: [C], protection: segment, segments: [[B, X, E]]}
  - expect: {service: protected, state: up, unprotected: false, setup-below: 361s}
