# A 1:N group does not ask for the channels that other groups have reserved.
links:
  - {ends: [A, Z], km: 100}
  - {ends: [A, H], km: 300}
  - {ends: [H, Z], km: 300}
  - {ends: [B, Y], km: 100}
  - {ends: [B, A], km: 300}
  - {ends: [Z, Y], km: 300}
steps:
  - add: {name: a1, from: A, to: Z, protection: '1:n', group: g1}
  - add: {name: a2, from: A, to: Z, protection: '1:n', group: g2}
  - add: {name: b, from: B, to: Y, protection: '1:n', group: h, standby-via: [H]}
  - expect: {service: b, setup-below: 35ms} # A refusal would cost 3 ms more.
  - cut: B-Y
  - expect: {service: b, state: up}
