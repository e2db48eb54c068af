# A flexible grid with transceiver modes and a reserved range.
# It is small and soon full, for: gmplslab chaos examples/chaos-flexgrid.yaml
defaults:
  link: {line: flexgrid, slots: 20}
modes:
  - {gbps: 100, ghz: 37.5, reach-km: 2000}
  - {gbps: 400, ghz: 75, reach-km: 300}
links:
  - {ends: [A, B]}
  - {ends: [B, C], km: 40, reserved: [[191.4, 191.425]]}
  - {ends: [C, D]}
  - {ends: [D, A], km: 250}
  - {ends: [B, D], km: 80}
steps:
  - add: {name: s1, from: A, to: C, gbps: 100, restore: true}
  - {cut: A-B, next-in: 5ms}
  - restart: B
  - mend-all: true
  - expect: {holds: [lit-if-room, teds-agree], within: 2m}
  - expect: {service: s1, state: up}
