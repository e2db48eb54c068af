# Each fault of the control network and of a switch, beside a lit service.
links:
  - {ends: [A, B], channels: 4}
  - {ends: [B, C], channels: 4}
steps:
  - {add: {name: s1, from: A, to: C}, next-in: 5ms}
  - expect: {service: s1, state: setting-up}
  - loop-by-hand: {node: A, port: A-B}
  - control-delay: 100ms
  - control-jitter: 20ms
  - control-duplicates: 0.5
  - lag: {node: B, by: 300ms}
  - lose-replies: {node: C, count: 1}
  - add: {name: s2, from: A, to: C}
  - loop-by-hand: {node: B, port: B-C}
  - disconnect: B
  - expect: {alarm: {kind: switch-unreachable, node: B}}
  - reconnect: B
  - degrade: {link: A-B, db: 6}
  - mend-all: true
  - expect: {holds: [lit-if-room, teds-agree, hitless, up-is-lit, foreign-kept], within: 2m}
  - expect: {service: s1, outages: 0}
  - remove-by-hand: {node: B, port: B-C}
  - expect: {service: s1, state: up, outages: 1}
  - reboot: B
  - expect: {holds: lit-if-room, within: 2m}
  - expect: {service: s1, state: up, outages: 3}
  - delete-all: true
  - expect: {holds: nothing-left, within: 2m}
