# Every link beneath has span protection.
nodes:
  - {name: C, adapters: {line: otu2, count: 4}}
  - {name: F, adapters: {line: otu2, count: 4}}
links:
  - {ends: [C, D], fibres: 2, protection: 1+1}
  - {ends: [D, F], fibres: 2, protection: 1+1}
steps:
  - add: {name: s, from: C, to: F, signal: odu1, protection: span}
  - expect: {service: s, state: up}
