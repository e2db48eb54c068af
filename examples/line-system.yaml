# These switches have no supervisory channel, so they cannot see damage to a fibre
# that carries no service. A line system can, and tells them by LMP-WDM.
defaults:
  link: {supervisory: false}
links:
  - {ends: [A, B], line-system: true}
  - {ends: [A, C]}
  - {ends: [C, B]}

steps:
  - cut: A-C
  - expect: {alarms: 0}
  - repair: A-C

  # A-B is just as idle, but its cut is known at once, and the order goes round it.
  - cut: A-B
  - expect: {failed-links: [A-B], alarms: 2}
  - add: {name: s1, from: A, to: B}
  - expect: {service: s1, state: up, route: [A-C, C-B]}

  - repair: A-B
  - expect: {alarms: 0}
