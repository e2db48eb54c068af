# An LSP does not wait for two failing adjacencies in turn for ever.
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
  - {add: {name: s1, from: C, to: A, signal: odu1-2v, restore: true}, next-in: 28.3ms}
  - {add: {name: s2, from: C, to: A, signal: odu1-2v, restore: true, hold-off: 100ms, preplanned: true, avoid: {links: [A-C]}}, next-in: 0s}
  - {add: {name: s3, from: E, to: G, signal: odu1-2v, restore: true, avoid: {links: [A-E]}}, next-in: 8ms}
  - {remove-by-hand: {node: E, port: C-E}, next-in: 26ms}
  - {remove-by-hand: {node: A, port: A-C}, next-in: 0s}
  - {add: {name: s4, from: G, to: F, signal: odu0, protection: "1:n", group: gs4, restore: true, hold-off: 100ms, avoid: {links: [C-D]}}, next-in: 0s}
  - {cut: {link: E-F}, next-in: 2.2ms}
  - {add: {name: s5, from: F, to: G, signal: oduflex-gfp, gbps: 2.5, restore: true, preplanned: true}, next-in: 0s}
  - loop-by-hand: {node: D, port: D-F}
  - {refuse: E, next-in: 40.3ms}
  - remove-by-hand: {node: D, port: D-F}
  - add: {name: s6, from: A, to: F, signal: oduflex-gfp, gbps: 2.5, protection: "1:n", group: gs6, restore: true}
  - {repair: {link: E-F}, next-in: 15ms}
  - {unloop: D, next-in: 1.9ms}
  - {cut: {link: C-D}, next-in: 256ms}
  - {repair: {link: C-D}, next-in: 327.3ms}
  - cut: {link: C-E}
  - {add: {name: s7, from: D, to: A, signal: odu0, restore: true, preplanned: true, avoid: {links: [C-E]}}, next-in: 0s}
  - {add: {name: s8, from: A, to: G, signal: odu0, protection: "1:n", group: gs8}, next-in: 3s}
  - delete-all: true
