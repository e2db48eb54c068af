# The signal takes both routes, and each receiver selects. An operator can overrule it.
#
#   A --- B --- C
#    \         /
#     `-- D --'
links:
  - {ends: [A, B], km: 100}
  - {ends: [B, C], km: 100}
  - {ends: [A, D], km: 200}
  - {ends: [D, C], km: 200}

steps:
  - add: {name: s1, from: A, to: C, protection: 1+1, revertive: true, wait-to-restore: 500ms}
  - expect: {service: s1, state: up, route: A B C, spare: A D C, unprotected: false}
  - cut: B-C
  - expect: {service: s1, state: up, route: A D C, unprotected: true, outage-below: 15ms}
  - repair: B-C
  - wait: 1s
  - expect: {service: s1, route: A B C, unprotected: false, outages: 2}
  - command: {service: s1, do: force}
  - expect: {service: s1, route: A D C, outages: 2, history: command force}
