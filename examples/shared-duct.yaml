# Two links leave Leeds in one duct, which is shared-risk link group 7. One digger cuts both.
links:
  - {ends: [Leeds, York], km: 40, srlg: [7]}
  - {ends: [Leeds, Hull], km: 95, srlg: [7]}
  - {ends: [York, Hull], km: 60}
  - {ends: [Leeds, Sheffield], km: 55}
  - {ends: [Sheffield, Hull], km: 105}

steps:
  - together:
      - add: {name: minster, from: Leeds, to: York, restore: true}
      - add: {name: docks, from: Leeds, to: Hull, restore: true}
  - cut: {srlg: 7}
  - expect: {failed-links: [Leeds-York, Leeds-Hull]}
  - expect: {service: minster, state: up, route: Leeds Sheffield Hull York}
  - expect: {service: docks, state: up, route: Leeds Sheffield Hull}
