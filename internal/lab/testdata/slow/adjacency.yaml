# A timeslot waits for the slow wavelength that is set up to carry it, and leaves
# that the time to be restored.
defaults: {node: {switch-time: 40s}}
nodes:
  - {name: A, switch-time: 10ms}
  - {name: C, adapters: {line: otu2, count: 2}}
  - {name: F, adapters: {line: otu2, count: 2}}
links:
  - {ends: [A, C], line: otu3}
  - {ends: [C, D]}
  - {ends: [D, F]}
  - {ends: [C, E], km: 300}
  - {ends: [E, F], km: 300}
  - {ends: [F, G], line: otu3}
steps:
  - add: {name: s, from: A, to: G, signal: odu1, restore: true}
  - expect: {service: s, state: up, setup-below: 121s, cross-connects: 14}
  - cut: C-D
  - expect: {service: s, state: up, outage-below: 81s, cross-connects: 14}
