# The head-end names the node whose word its LSP waits for.
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [C, E], km: 100}
  - {ends: [A, D], km: 300}
  - {ends: [D, F], km: 100}
  - {ends: [F, E], km: 300}
steps:
  - add: {name: s, from: A, to: E}
  - crash: B
  - restart: A
  - wait: 5m
  - expect: {alarm: {kind: recovery-incomplete, node: A}}
