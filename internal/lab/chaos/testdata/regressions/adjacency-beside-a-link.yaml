# A Path over an adjacency is not taken for one over the link beside it.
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
  - add: {name: s2, from: C, to: E, signal: odu1-2v, protection: "1:n", group: gs2, avoid: {links: [C-E]}}
  - add: {name: s3, from: C, to: E, signal: odu1-2v, avoid: {links: [A-E]}}
  - restart: {node: E}
  - mend-all: true
  - wait: 65s
  - expect: {holds: [lit-if-room, teds-agree], within: 5m}
  - expect: {holds: [hitless, up-is-lit, foreign-kept]}
  - delete-all: true
  - expect: {holds: nothing-left, within: 45m}
  - expect: {holds: no-alarms, within: 2m}
