# The controller of one switch. Check a file with: gmplsd check --config FILE
# A relative path starts from this file's folder. docs/daemon.md lists every key.

name: Dublin
# Distant nodes send to the router ID, so this host must have that address, and
# the control network must route to it.
router-id: 192.0.2.1
clients: 16          # client ports c1 to c16
detect-time: 50ms    # how long the switch takes to report a loss of light

# What the switch can and cannot do. By default it joins any port to any other.
# convert: true      # it can change a wavelength
# port-limits:
#   - {ports: [c1, c2], reaches: Dublin-Cork, contending: true}
# modes:             # of its transceivers, on a flexible grid
#   - {gbps: 400, ghz: 75, reach-km: 600}

# Layers and overlays.
# adapters: {line: otu2, count: 4}    # each puts an OTU2 line onto a wavelength
# remote-ports: [c1, c2]              # all that other nodes' orders may take

# Keys for OSPF and RSVP: see docs/security.md. SIGHUP reloads them.
# key-chains:
#   - name: core
#     keys: [{id: 1, algorithm: hmac-sha-256, secret-file: core-1.secret}]
# authentication: {ospf: core, rsvp: core}

# OSPF with the control network's routers. A neighbour beyond them then has
# control-channels: [{no-ospf: true}]
# ospf:
#   interfaces: [{name: eth0, address: 203.0.113.1/24}]

# RSVP and OSPF use raw IP, and LMP UDP port 701. To run without privileges,
# among other gmplsd nodes only, carry all three in UDP. Each neighbour and each
# entry of the directory then has a "udp" too.
# udp: 192.0.2.1:7701

# Names for nodes. OSPF learns those of other gmplsd nodes by itself.
directory:
  - {name: Galway, router-id: 192.0.2.4}

neighbours:
  # With nothing more said, there is one control channel between the router IDs.
  - name: Cork
    router-id: 192.0.2.2
    # area: 1            # also that of its links, unless they say otherwise
    # max-lsps: 200
  - name: Belfast
    router-id: 192.0.2.3
    control-channels:
      - name: osc
        local-address: 198.51.100.1
        remote-address: 198.51.100.2
        prefix-length: 30
        interface: eth1        # multicast OSPF here
        standard-ospf: true    # the pace of RFC 2328, for another make of router

links:
  - name: Dublin-Cork    # also its port's name, unless "ports" is given
    neighbour: Cork
    id: 1
    remote-id: 1         # the ID that Cork gives the link
    line: dwdm-50
    metric: 260
    delay: 1.3ms
    srlg: [7]
  - name: Dublin-Belfast
    neighbour: Belfast
    id: 2
    remote-id: 5
    metric: 170
    supervisory: false   # the ports are dark unless a service lights them
    # protection: 1+1    # the second pair stands by for the first
    ports:               # two fibre pairs make a bundle
      - {name: north-1, id: 21, remote-id: 51}
      - {name: north-2, id: 22, remote-id: 52}

# Services that start here. Most are ordered over gNMI, and kept in the store.
# services:
#   - {name: bank, to: Galway, from-port: c1, to-port: c1, restore: true}
#   - {name: exchange, to: Galway, protection: 1+1, priority: 1, avoid: {srlgs: [7]}}

switch:
  model: roadm
  address: roadm.example.net:9339
  ca: switch-ca.pem
  username: gmplsd
  password-file: switch.password
  # target-power: -3     # dBm for each channel
  ports:                 # the device's names, where they are not ours
    - {name: Dublin-Cork, in: 1/1/LINE-IN, out: 1/1/LINE-OUT}
    - {name: c1, in: 1/4/ADD-1, out: 1/4/DROP-1}

gnmi:
  listen: ":9339"
  certificate: server.pem
  key: server.key
  client-ca: clients-ca.pem
  users:
    # Known by a client certificate that has this name.
    - {name: noc, role: read-write}
    # Known by a password. Make the hash with: gmplsd hash-password
    # - {name: collector, role: read-only, password-hash: "$pbkdf2-sha256$..."}
  # insecure: true       # plain text, in place of the three files above

store: /var/lib/gmplsd/store.db
http: 127.0.0.1:9340     # /metrics, /healthz and /readyz, with no authentication
log: {level: info, format: text}
# capture: /var/lib/gmplsd/control.pcap
