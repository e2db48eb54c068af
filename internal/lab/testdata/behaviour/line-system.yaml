# A line system watches each fibre of a bundle, outlives its controller, and needs
# no control network.
links:
  - {ends: [A, C]}
  - {ends: [A, B], fibres: 2, supervisory: false, line-system: true}

steps:
  - cut: A-B/2
  - expect: {alarm: {kind: link-failed, node: A, link: A-B}, alarms: 2}
  - repair: A-B/2
  - expect: {alarms: 0}

  - drain: A-B
  - undrain: A-B
  - degrade: {link: A-B/1, db: 12}
  - expect: {alarm: {kind: link-degraded, node: B, link: A-B}, alarms: 2}
  - repair: A-B/1
  - expect: {alarms: 0}

  - crash: A
  - cut: A-B/1
  - restart: A
  - wait: 2m
  - expect: {alarm: {kind: link-failed, node: A, link: A-B}, alarms: 2}
  - repair: A-B/1
  - expect: {alarms: 0}

  - isolate: A
  - cut: A-B
  - expect: {alarm: {kind: link-failed, node: A, link: A-B}}
