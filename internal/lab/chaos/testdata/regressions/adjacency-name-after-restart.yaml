# A new adjacency does not take the name of one that is yet to be found.
nodes:
  - {name: C, adapters: {line: otu2, count: 3}}
  - {name: F, adapters: {line: otu2, count: 3}}
  - {name: E, adapters: {line: otu2, count: 3}}
links:
  - {ends: [A, C], line: otu2}
  - {ends: [A, E], line: otu2, km: 200}
  - {ends: [F, G], line: otu2}
  - {ends: [C, D], channels: 4}
  - {ends: [D, F], channels: 4}
  - {ends: [C, E], km: 200, channels: 4}
  - {ends: [E, F], km: 200, channels: 4}
virtual-adjacencies:
  - {ends: [E, F], metric: 900}
steps:
  - add: {name: s1, from: F, to: C, signal: "2xodu0"}
  - control-loss: 1
  - restart: {node: F, disk: lost}
  - add: {name: s7, from: G, to: A, signal: oduflex, gbps: 6}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
