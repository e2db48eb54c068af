package config

import (
	"errors"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/settings"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const small = `name: A
router-id: 10.0.0.1
store: state/a.db
switch: {model: roadm, address: "127.0.0.1:1", insecure: true}
gnmi: {listen: "127.0.0.1:0", insecure: true}
links:
  - {name: A-B, neighbour: B, id: 1, remote-id: 1}
neighbours:
  - {name: B, router-id: 10.0.0.2}
`

const secured = `name: A
router-id: 10.0.0.1
store: s
switch: {model: roadm, address: "h:1", always-sample: true}
gnmi: {listen: ":0", insecure: true}
remote-ports: [c2, c1]
adapters: {line: stm-1, count: 4, over: vc-4}
virtual-adjacencies: [{to: 10.0.0.7, adapter: 4, remote-adapter: 1, area: 0.0.0.1, metric: 7}]
key-chains:
  - name: core
    keys:
      - {id: 0, algorithm: md5, secret-file: a, send-until: 2030-01-01T01:00:00+01:00, accept-until: "2030-01-02 00:00:00Z"}
      - {id: 1, algorithm: hmac-sha-256, secret-file: b, send-from: 2030-01-01T00:00:00Z, accept-from: 2029-12-31T00:00:00Z}
authentication: {ospf: core, rsvp: core}
ospf:
  hostname-across-areas: true
  max-lsas: 5000
  grace-period: 5m
  interfaces:
    - {name: eth0, address: 10.1.0.1/24, priority: 0, area: 3, cost: 9, mtu: 9000, authentication: none}
    - {name: eth1, address: 10.2.0.1/30, network: point-to-point, standard-ospf: false, hello-interval: 1s}
neighbours:
  - {name: U, router-id: 10.0.0.3, role: client, may-call: [B, 10.0.0.8], max-lsps: 4, message-rate: 50, authentication: {rsvp: none}}
  - {name: B, router-id: 10.0.0.2, area: 1, control-channels: [{no-ospf: true}], authentication: {handshake-optional: true}}
links:
  - {name: one, neighbour: B, id: 1, remote-id: 1, local-address: 10.9.0.1, remote-address: 10.9.0.2, line-system: {node-id: 10.8.0.1}}
  - {name: two, neighbour: B, id: 2, remote-id: 2, area: 0}
services: [{name: s, to: B, class: rc2}, {name: fa, to: B, provides: adjacency}]
`

const hash = "$pbkdf2-sha256$i=1000$AAAAAAAAAAAAAAAAAAAAAA$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"

const full = `name: "NO: #1"
router-id: 10.0.0.1
udp: "[::1]:7001"
detect-time: 0
directory: [{name: "null", router-id: 10.0.0.3, udp: "localhost:7003"}, {name: 007, router-id: 10.0.0.4, links: [{name: duct, id: 7}]}]
convert: true
drained: true
modes: [{gbps: 400, ghz: 62.5, reach-km: 600.5}]
port-limits: [{ports: [c1, c2], reaches: span, contending: true}, {ports: east, passes: [[193.075, 193.125]]}]
neighbours:
  - name: Zürich "West"
    router-id: 10.0.0.2
    udp: 127.0.0.1:7002
    control-channels: [{mtu: 1400, hello-interval: 1s, dead-interval: 4s, retransmit-interval: 1.5s}]
links:
  - {name: "*x\\y", neighbour: Zürich "West", id: 9, remote-id: 8, ports: east, no-test: true, channels: 8, delay: 5us, colours: [0, 31], srlg: [1, 2]}
  - {name: span, neighbour: Zürich "West", id: 10, remote-id: 10, line: flexgrid, slots: 64, reserved: [[191.4, 191.5]], drained: true,
     protection: "m:n", spare: 1, wait-to-restore: 1s, ports: [{name: a, id: 1, remote-id: 1}, {name: b, id: 2, remote-id: 2}]}
services:
  - {name: u, to: Z, gbps: 400, routing: least-blocking, via: ["a, b", C], standby-via: D, diverse-from: t, priority: 0, setup-priority: 3,
     avoid: {nodes: "null", links: duct, srlgs: [2, 1], colours: 4}, protection: shared-mesh, labels: late, command: force, admin: testing, reoptimise: 2}
  - {name: v, to: Z, ghz: 37.5, protection: segment, segments: [[A, B], [B, C, Z]], restore: true, preplanned: true, retune: false}
  - {name: w, to: Z, signal: vc-4-7v, protection: "1:n", group: g}
  - {name: x, to: Z, signal: waveband, channels: 4, extra-traffic: true}
  - {name: y, to: Z, protection: segment, detours: node}
  - {name: "- s", to: 007, from-port: c2, to-port: c3, thz: 193.15, direction: one-way, retry: false}
  - {name: t, to: "null", restore: true, revertive: true, wait-to-restore: 0, hold-off: 20ms}
switch:
  {model: ROADM + oxc+profile, profile: p.yaml, address: "h:1", certificate: c, key: k, server-name: s, timeout: 1s, confirm-timeout: 2s, sample-interval: 3s,
   max-backoff: 4s, target-power: 0, loss-threshold: -30.5 dBm, ignore-oper-status: true, ports: [{name: east, monitor: m}]}
transponders:
  - address: "t:1"
    target: box
    channels:
      - {port: c1, optical-channel: och 1, target-power: -1.5, degrade-ber: 2e-7, operational-mode: 0, modes: [{ghz: 75, operational-mode: 3}]}
      - {port: c2, optical-channel: och 2}
gnmi: {listen: ":0", insecure: true, users: [{name: u, role: read-only, password-hash: "` + hash + `"}]}
store: s
capture: c.pcap
log: {level: debug, format: json}
`

func load(t *testing.T, text string) (*Config, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func example(t testing.TB) string {
	file, err := textfile.Read(filepath.Join(testenv.Root(t), "packaging", "gmplsd.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return file.Text
}

func TestDefaultsAndRelativePaths(t *testing.T) {
	c, err := load(t, small)
	if err != nil {
		t.Fatal(err)
	}
	link := settings.NewLink("A-B", "B", 1)
	link.RemoteID = 1
	channel := settings.Channel{Name: "1", Local: netip.MustParseAddr("10.0.0.1"), Remote: netip.MustParseAddr("10.0.0.2")}
	if !reflect.DeepEqual(c.Settings.Links["A-B"], link) || c.Settings.Neighbours["B"].Channels[0] != channel || c.DetectTime != 3*time.Millisecond {
		t.Errorf("got %+v", c)
	}
	if _, err := os.Stat(filepath.Join(c.Store, "..", "..", "a.yaml")); err != nil {
		t.Errorf("the store %s is not beside the file", c.Store)
	}
}

func TestAnOpticalSwitchTakesTheLossThreshold(t *testing.T) {
	c, err := load(t, strings.Replace(small, "roadm,", "oxc, loss-threshold: -20,", 1))
	if err != nil {
		t.Fatal(err)
	}
	if got := c.Switch.OXC.LossThreshold; got == nil || *got != -20 {
		t.Errorf("got %+v", c.Switch)
	}
}

func TestEachMistakeHasItsLine(t *testing.T) {
	const link, neighbour = "  - {name: A-B, neighbour: B, id: 1, remote-id: 1}\n", "  - {name: B, router-id: 10.0.0.2}\n"
	for _, c := range []struct {
		old, new string
		line     int
		want     string
	}{
		{"router-id: 10.0.0.1", "routerid: 10.0.0.1", 2, `"router-id"`},
		{"10.0.0.1", "10.0.0.256", 2, "not an IPv4 unicast address"},
		{"store: state/a.db\n", "", 1, `needs "store"`},
		{"store:", "transponders: [{address: 't:1', channels: [{port: x1, optical-channel: a}]}]\nstore:", 3, "not a client port"},
		{"store:", "transponders: [{address: 't:1', channels: [{port: c1, optical-channel: a}, {port: c1, optical-channel: b}]}]\nstore:", 3, "already listed"},
		{"store:", "transponders: [{address: 't:1', channels: [{port: c1, optical-channel: a}, {port: c2, optical-channel: a}]}]\nstore:", 3, "both have the optical channel"},
		{"roadm", "roadm+tmd", 4, `no device model "tmd"`},
		{"roadm,", "tdm, target-power: 0,", 4, "settings for the model roadm"},
		{"roadm,", "profile, profile: a.yaml,", 4, `a.yaml:1: unknown key "name" in a profile`},
		{"roadm", "raodm", 4, `"roadm"`},
		{"127.0.0.1:1", "127.0.0.1", 4, "not a host and a port"},
		{"127.0.0.1:1", ":1", 4, "must name one host"},
		{"roadm,", "roadm, password: hunter2,", 4, "password-file"},
		{"roadm,", "roadm, username: u, password-file: absent,", 4, "no such file"},
		{"roadm,", "roadm, ca: x.pem,", 4, "cannot have TLS"},
		{`0", insecure: true`, `0"`, 5, "plain text is served only if insecure is set"},
		{`0",`, `0", users: [{name: u, role: read-only, password: hunter2}],`, 5, "hash-password"},
		{`0",`, `0", users: [{name: u, role: read-only, password-hash: hunter2}],`, 5, "not of the form"},
		{`0",`, `0", users: [{name: u, role: admin}],`, 5, "read-write"},
		{"neighbour: B", "neighbour: b", 7, `"B"`},
		{", remote-id: 1", "", 7, "cannot send LMP Test"},
		{"id: 1,", "id: 1, channels: 97,", 7, "1 to 96"},
		{"id: 1,", "id: 16777214,", 7, "from 1 to 8388607"},
		{"id: 1,", "id: 1, protection: 1+1,", 7, "even number"},
		{neighbour, neighbour + "port-limits: [{ports: A-C, reaches: c1}]\n", 10, `A has no port "A-C"`},
		{neighbour, neighbour + "services: [{name: s, to: B, gbps: 400}]\n", 10, "mode"},
		{link, link + link, 8, "already listed on line 7"},
		{link, link + strings.Replace(link, "A-B", "A-A", 1), 8, "both have the ID 1"},
		{"10.0.0.2", "10.0.0.1", 9, "own router ID"},
		{"10.0.0.2", `10.0.0.2, udp: "h:1"`, 9, "needs the UDP transport"},
		{neighbour, neighbour + "udp: :7001\n", 9, `needs "udp"`},
		{neighbour, neighbour + "directory: [{name: B, router-id: 10.0.0.3}]\n", 9, "the directory has"},
		{"10.0.0.2", "10.0.0.2, control-channels: [{hello-interval: 20s}]", 9, "must exceed"},
		{neighbour, neighbour + "services:\n  - {name: s, to: A}\n", 11, "to itself"},
		{neighbour, neighbour + "services:\n  - {name: s, to: B, signal: smoke}\n", 11, "smoke"},
		{"10.0.0.2", "10.0.0.2, may-call: 10.0.0.9", 9, "only a client"},
		{"10.0.0.2", "10.0.0.2, role: client, may-call: Z", 9, "not a router ID"},
		{"10.0.0.2", "10.0.0.2, control-channels: [{no-ospf: true, mtu: 1400}]", 9, "are OSPF's"},
		{"10.0.0.2", "10.0.0.2, authentication: {rsvp: k}", 9, "unknown key chain"},
		{"10.0.0.2", "10.0.0.2, authentication: {handshake-optional: true}", 9, "needs keys"},
		{"id: 1,", "id: 1, local-address: 10.9.0.1,", 7, "a local and a remote"},
		{"id: 1,", "id: 1, line-system: {node-id: 10.0.0.2},", 7, "both have the ID"},
		{neighbour, neighbour + "clients: 2\nremote-ports: c3\n", 11, "no port c3"},
		{neighbour, neighbour + "virtual-adjacencies: [{to: B, adapter: 1, remote-adapter: 1}]\n", 10, `needs "adapters"`},
		{neighbour, neighbour + "role: client\nospf: {max-lsas: 100}\n", 11, "runs no OSPF"},
		{neighbour, neighbour + "ospf: {grace-period: 0}\n", 10, "at least 1s"},
		{neighbour, neighbour + "ospf: {interfaces: [{name: e, address: 10.1.0.1}]}\n", 10, "prefix length"},
		{neighbour, neighbour + "key-chains: [{name: k, keys: [{id: 1, algorithm: md5, secret: hunter2}]}]\n", 10, "secret-file"},
		{neighbour, neighbour + "key-chains: [{name: k, keys: [{id: 1, algorithm: md5, secret-file: absent}]}]\n", 10, "no such file"},
		{neighbour, neighbour + "key-chains: [{name: k, keys: [{id: 1, send-from: 2030-01-01}]}]\n", 10, "with its zone"},
		{neighbour, neighbour + "capture: state/../state/a.db\n", 10, "overwrite the store"},
	} {
		_, err := load(t, strings.Replace(small, c.old, c.new, 1))
		problem, ok := errors.AsType[*textfile.Problem](err)
		if !ok || problem.Line != c.line || !strings.Contains(problem.Cause, c.want) || strings.Contains(problem.Cause, "hunter2") {
			t.Errorf("with %q: got %v, want line %d and %q", c.new, err, c.line, c.want)
		}
	}
}

func TestMarshalWritesWhatWasRead(t *testing.T) {
	for _, text := range []string{small, small + "role: client\n", full, secured, example(t)} {
		c, _, err := parse(textfile.File{Name: "a.yaml", Text: text})
		if err != nil {
			t.Fatal(err)
		}
		c.Switch.Device.Password = "hunter2"
		written, err := c.Marshal()
		if err != nil || strings.Contains(string(written), "hunter2") {
			t.Fatalf("%v\n%s", err, written)
		}
		c.Switch.Device.Password = ""
		if back, _, _ := parse(textfile.File{Name: "a.yaml", Text: string(written)}); !reflect.DeepEqual(c, back) {
			t.Errorf("got  %+v\nwant %+v\nfrom\n%s", back, c, written)
		}
	}
}

func TestKeysGoToWhomTheFileSays(t *testing.T) {
	folder := t.TempDir()
	for name, secret := range map[string]string{"a": "one\r\n", "b": "two"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(secret), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	c, _, err := parse(textfile.File{Name: filepath.Join(folder, "a.yaml"), Text: secured})
	if err != nil {
		t.Fatal(err)
	}
	keys, err := c.Security.Keys()
	if err != nil {
		t.Fatal(err)
	}
	u, b := keys.Neighbours[c.Names()["U"]], keys.Neighbours[c.Names()["B"]]
	if chain, listed := keys.Attachments["eth0"]; !listed || chain != nil || u.RSVP != nil || len(u.OSPF) != 2 || len(b.RSVP) != 2 || !b.HandshakeOptional {
		t.Errorf("got %+v", keys)
	}
	if first := keys.Default.OSPF[0]; string(first.Secret.Bytes()) != "one" || !first.SendUntil.Equal(keys.Default.OSPF[1].SendFrom) {
		t.Errorf("got %+v", first)
	}
	c.Security.Chains["core"][0].ID = 256
	if _, err := c.Security.Keys(); err == nil || !strings.Contains(err.Error(), `key chain "core"`) {
		t.Errorf("an ID too large for OSPF: got %v", err)
	}
}

func TestMarshalRefusesToLoseASetting(t *testing.T) {
	c, _, _ := parse(textfile.File{Text: small})
	// The file would give the channel a name.
	c.Settings.Neighbours["B"].Channels[0].Name = ""
	if _, err := c.Marshal(); err == nil || !strings.Contains(err.Error(), `neighbour "B" has a setting that the file cannot hold`) {
		t.Errorf("got %v", err)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{small, full, secured, example(f)} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := textfile.Decode("a.yaml", []byte(text))
		if err == nil {
			_, _, err = parse(file)
		}
		if _, ok := errors.AsType[*textfile.Problem](err); err != nil && !ok {
			t.Errorf("an error with no position: %v", err)
		}
	})
}
