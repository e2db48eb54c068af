# A profile for the optical-switch model (revision 2018-03-22) of Polatis
# all-optical circuit switches. No real switch has been tried.
#
# The device numbers its ports, so give "in" and "out" for each of ours.

cross-connects:
  list: /optical-switch:cross-connects/pair
  keys: [ingress]
  config:
    ingress: $input
    egress: $output
  types:
    ingress: uint32
    egress: uint32
  # The model has no state for a pair. Make this at least the switching time
  # on the data sheet.
  switch-time: 50ms

signals:
  list: /optical-switch:opm-power/port
  keys: [port-id]
  state:
    port-id: $input
    power: $power
  types:
    port-id: uint32
    power: decimal
  loss-threshold: -35
