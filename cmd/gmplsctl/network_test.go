package main

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/daemon"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/loop"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// network is a script's daemons, each driving a simulated switch over gNMI.
type network struct {
	loop   *loop.Loop
	plant  *simhw.Plant
	sites  map[string]*site
	fibres map[string]*simhw.Fibre
}

type site struct {
	hardware                *simhw.Switch
	udp                     *net.UDPConn
	id, neighbours, teLinks string
	daemon                  *daemon.Daemon
}

func networkOf(ts *testscript.TestScript) *network { return ts.Value("network").(*network) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// startNetwork takes links such as A-B, and sets $A and $B to the nodes' gNMI
// addresses, which it also writes to endpoints.json. The node named D serves TLS, and the others plain text. The client
// at port c1 of the first node expects that of the last.
func startNetwork(ts *testscript.TestScript, _ bool, links []string) {
	n := networkOf(ts)
	n.loop, n.sites, n.fibres = loop.New(), map[string]*site{}, map[string]*simhw.Fibre{}
	n.plant = simhw.NewPlant(n.loop.Queue().NewClock())
	names := slices.Compact(slices.Sorted(strings.SplitSeq(strings.Join(links, "-"), "-")))
	directory := "directory:\n"
	for i, name := range names {
		s := &site{id: fmt.Sprint("10.0.0.", i+1), udp: must(net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))}
		s.hardware = must(n.plant.AddSwitch(simhw.SwitchConfig{Name: name, SwitchTime: time.Millisecond, DetectTime: time.Millisecond, Clients: 4}))
		n.sites[name] = s
		directory += fmt.Sprintf("  - {name: %s, router-id: %s, udp: \"%v\"}\n", name, s.id, s.udp.LocalAddr())
	}
	for i, link := range links {
		n.connect(ts, link, i+1)
	}
	ts.Check(n.plant.Attach(n.sites[names[0]].hardware, 1, simhw.Client{Sends: "east", Expects: "west"}))
	ts.Check(n.plant.Attach(n.sites[names[len(names)-1]].hardware, 1, simhw.Client{Sends: "west", Expects: "east"}))
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { n.loop.Run(ctx) })
	ts.Defer(func() { cancel(); running.Wait() })
	var endpoints []string
	for _, name := range names {
		n.start(ts, name, directory)
		endpoints = append(endpoints, fmt.Sprintf(`%q: {"gnmi": %q}`, name, ts.Getenv(name)))
	}
	ts.Check(os.WriteFile(ts.MkAbs("endpoints.json"), []byte(`{"nodes": {`+strings.Join(endpoints, ", ")+"}}"), 0o600))
	for _, name := range names {
		until(ts, "the TED of "+name, func() (whole bool) {
			ts.Check(n.sites[name].daemon.Inspect(func(n *node.Node) { whole = n.TEDLinks() == len(links) }))
			return whole
		})
	}
}

func (n *network) connect(ts *testscript.TestScript, link string, id int) {
	line := simhw.Line{Extent: gmpls.Spectrum{Low: gmpls.FromTHz(191.325), High: gmpls.FromTHz(196.125)}, Raster: 50 * gmpls.GHz}
	names := strings.Split(link, "-")
	var ends [2]simhw.End
	for i, name := range names {
		s, far := n.sites[name], names[1-i]
		ends[i] = simhw.End{Switch: s.hardware, Port: gmpls.Port(link)}
		ts.Check(s.hardware.AddLine(gmpls.Port(link), line))
		s.neighbours += fmt.Sprintf("  - {name: %s, router-id: %s}\n", far, n.sites[far].id)
		s.teLinks += fmt.Sprintf("  - {name: %s, neighbour: %s, id: %d, remote-id: %[3]d}\n", link, far, id)
	}
	n.fibres[link] = must(n.plant.Connect(simhw.FibreConfig{A: ends[0], B: ends[1], Supervisory: true}))
}

func (n *network) start(ts *testscript.TestScript, name, directory string) {
	s, listener := n.sites[name], must(net.Listen("tcp", "127.0.0.1:0"))
	device := must(agent.New(s.hardware, n.loop.Call, agent.Options{}))
	go func() { _ = device.Serve(listener) }()
	ts.Defer(device.Close)
	policy := "insecure: true"
	if name == "D" {
		for _, holder := range []string{"node", "ann", "stranger"} {
			writeCertificate(ts, holder)
		}
		policy = fmt.Sprintf(`certificate: node.pem, key: node.key, client-ca: ann.pem,
  users: [{name: ann, role: read-write}, {name: bob, role: read-only, password-hash: %q}]`, must(access.HashPassword("open sesame")))
	}
	file := ts.MkAbs(name + ".yaml")
	ts.Check(os.WriteFile(file, fmt.Appendf(nil, `name: %s
router-id: %s
clients: 4
store: %[1]s.db
udp: %[3]v
switch: {model: roadm, address: %q, insecure: true}
gnmi: {listen: "127.0.0.1:0", %s}
neighbours:
%slinks:
%s%s`, name, s.id, s.udp.LocalAddr(), listener.Addr(), policy, s.neighbours, s.teLinks, directory), 0o600))
	s.daemon = must(daemon.Start(context.Background(), *must(config.Load(file)), daemon.Options{UDP: s.udp}))
	ts.Defer(func() { _ = s.daemon.Stop() })
	ts.Setenv(name, s.daemon.Addresses().GNMI)
}

// writeCertificate makes NAME.pem, which is its own authority, and NAME.key.
func writeCertificate(ts *testscript.TestScript, name string) {
	public, private, err := ed25519.GenerateKey(nil)
	ts.Check(err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: name}, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, DNSNames: []string{name + ".test"},
		NotAfter: time.Now().Add(time.Hour),
	}
	for suffix, block := range map[string]*pem.Block{
		".pem": {Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(rand.Reader, template, template, public, private))},
		".key": {Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))},
	} {
		ts.Check(os.WriteFile(ts.MkAbs(name+suffix), pem.EncodeToMemory(block), 0o600))
	}
}

func cut(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(networkOf(ts).loop.Call(func() { networkOf(ts).fibres[args[0]].Cut(simhw.Both) }))
}

func degrade(ts *testscript.TestScript, _ bool, args []string) {
	n := networkOf(ts)
	ts.Check(n.loop.Call(func() { must(0, n.fibres[args[0]].Degrade(simhw.BToA, 12)) }))
}

func repair(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(networkOf(ts).loop.Call(func() { networkOf(ts).fibres[args[0]].Repair(simhw.Both) }))
}

func halt(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(networkOf(ts).sites[args[0]].daemon.Stop())
}

// lit waits until the plant says that the two clients hear each other, or with ! that they do not.
func lit(ts *testscript.TestScript, not bool, _ []string) {
	n := networkOf(ts)
	until(ts, "the light", func() (ok bool) {
		ts.Check(n.loop.Call(func() { ok = (n.plant.Arrives("east") && n.plant.Arrives("west")) != not }))
		return ok
	})
}
