package daemon

import (
	"errors"
	"fmt"
	"net"
	"strings"
	"syscall"
	"testing"

	"github.com/gmplsd/gmplsd/internal/interop"
	"github.com/gmplsd/gmplsd/internal/node"
)

// startIn opens the daemon's raw sockets in a namespace. Its gNMI and its
// switch stay on the test's loopback.
func (s *site) startIn(host *interop.Host) {
	until(s.T, s.name+" starts", func() (started bool) {
		s.options.GNMI = must(net.Listen("tcp", "127.0.0.1:0"))
		host.Inside(func() error {
			// A process that another test has just forked holds the last run's sockets until it executes.
			err := s.tryStart()
			if started = err == nil; errors.Is(err, syscall.EADDRINUSE) {
				return nil
			}
			return err
		})
		return started
	})
}

func TestTwoNodesThatMeetOnlyThroughFRR(t *testing.T) {
	t.Parallel()
	for _, network := range []string{"point-to-point", "broadcast"} {
		t.Run(network, func(t *testing.T) {
			t.Parallel()
			meetThroughFRR(t, network)
		})
	}
}

func meetThroughFRR(t *testing.T, network string) {
	bench, router := newBench(t, 2), interop.NewHost(t, "10.0.0.9")
	var hosts []*interop.Host
	var theirs []interop.FRRInterface
	for i, s := range bench.sites {
		host, address := interop.NewHost(t, s.routerID()), fmt.Sprintf("10.1.%d.1/24", i)
		interop.Cable(interop.Port{Host: router, Device: "to" + s.name, Address: fmt.Sprintf("10.1.%d.9/24", i)}, interop.Port{Host: host, Device: "eth0", Address: address})
		host.IP(fmt.Sprintf("route add 10.0.0.0/24 via 10.1.%d.9", i))
		hosts, theirs = append(hosts, host), append(theirs, interop.FRRInterface{Device: "to" + s.name, Settings: []string{
			"ip ospf network " + network, "ip ospf priority 0", "ip ospf authentication message-digest", "ip ospf message-digest-key 6 md5 sesame",
		}})
		s.serveSwitch(must(net.Listen("tcp", "127.0.0.1:0")))
		s.writeFile(func(*site) string { return "control-channels: [{no-ospf: true}]" }, s.keys("md5", "sesame")+fmt.Sprintf(`gnmi: {listen: ":0", insecure: true}
ospf: {interfaces: [{name: eth0, address: %s, network: %s, standard-ospf: false, hello-interval: %v, dead-interval: %v}]}
`, address, network, interop.Hello, interop.Dead))
	}
	frr := interop.StartFRR(router, theirs...)
	for i, s := range bench.sites {
		s.startIn(hosts[i])
	}
	a, b := bench.sites[0], bench.sites[1]
	converge := func() {
		t.Helper()
		until(t, "FRR is Full with both", func() bool { return strings.Count(frr.Command("show ip ospf neighbor"), "Full/") == 2 })
		for _, s := range bench.sites {
			until(t, s.name+" has its neighbour, the router and the link", func() bool {
				now := look(s, (*node.Node).Adjacency)
				return upOn(now.Channels[0]) == protocolsUp{lmp: true, rsvp: true} && adjacencies(now.Attachments[0].Status) == 1 && look(s, (*node.Node).TEDLinks) == 1
			})
		}
	}
	converge()
	bench.lightUp()
	a.batches.Store(0)

	b.terminate()
	b.startIn(hosts[1])
	converge()
	until(t, "B has its LSP back", func() bool { return look(b, (*node.Node).Adjacency).Links[0].Ports[0].LSPs == 1 })
	frr.KillOSPF()
	frr.StartOSPF()
	converge()

	a.awaitS1("up")
	if bench.wantUnbrokenLight(); a.batches.Load()+b.batches.Load() > 0 {
		t.Errorf("the restarts sent %d and %d batches to the switches", a.batches.Load(), b.batches.Load())
	}
}
