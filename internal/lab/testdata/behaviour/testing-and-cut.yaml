# A service under test raises no alarm.
defaults: {link: {supervisory: false}}
links: [ends: [A, B], ends: [B, C]]
steps:
  - add: {name: s, from: A, to: C, admin: testing}
  - cut: A-B
  - expect: {alarms: 0}
