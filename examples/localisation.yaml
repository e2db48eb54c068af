# With no supervisory channel, one cut fibre darkens every node downstream. LMP
# finds the link where the light was lost, and only its two ends raise an alarm.
defaults:
  link: {supervisory: false}
links:
  - ends: [A, B]
  - ends: [B, C]
  - ends: [C, D]
  - ends: [D, E]

steps:
  - add: {name: s1, from: A, to: E}
  - cut: {link: B-C, from: B}
  - expect: {failed-links: [B-C], alarms: 2}
  - expect: {service: s1, state: down, reason: B-C}

  - repair: B-C
  - wait: 2m
  - expect: {failed-links: []}
  - expect: {service: s1, state: up, outages: 1}
