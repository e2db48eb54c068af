package ospf

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

func goodHello(neighbours ...gmpls.NodeID) *wire.Hello {
	return &wire.Hello{HelloSeconds: 2, DeadSeconds: 16, Options: wire.OptionExternal, Neighbours: neighbours}
}

// RFC 2328 §10.3, §10.10.
func TestAdjacencyFormsInAFewRoundTrips(t *testing.T) {
	net := newNetwork(t, 1, 2, [2]int{0, 1})
	net.delay = 50 * time.Millisecond
	net.start()
	net.converge()
	if took := net.queue.Elapsed(); took > 6*2*net.delay {
		t.Errorf("took %v", took)
	}
	a, b := net.routers[0], net.routers[1]
	expect(t, "states", a.states, []NeighbourState{Init, ExStart, Exchange, Loading, Full})
	expect(t, "link", a.links[b.tedKey(1)], b.link(1, 10))
	expect(t, "names", a.names, map[gmpls.NodeID]string{a.id: "node0", b.id: "node1"})
	expect(t, "LSAs", a.DatabaseSize(), 8)
	expect(t, "retransmissions", a.Counters().LSAsRetransmitted+b.Counters().LSAsRetransmitted, 0)
}

// RFC 2328 §8.2, §10.5.
func TestPacketChecks(t *testing.T) {
	peer := nodeID(1)
	hello := func(change func(*wire.Hello)) []byte {
		h := goodHello()
		change(h)
		return marshal(t, wire.Packet{Router: peer, Body: h})
	}
	corrupt := hello(func(*wire.Hello) {})
	corrupt[30] ^= 0x80
	for name, c := range map[string]struct {
		packet []byte
		want   Drops
	}{
		"another mask":   {hello(func(h *wire.Hello) { h.Mask = 0xff000000 }), Drops{}},
		"short":          {corrupt[:30], Drops{Malformed: 1}},
		"checksum":       {corrupt, Drops{Checksum: 1}},
		"area":           {marshal(t, wire.Packet{Router: peer, Area: 1, Body: goodHello()}), Drops{Area: 1}},
		"password":       {marshal(t, wire.Packet{Router: peer, AuthType: wire.AuthPassword, Body: goodHello()}), Drops{Authentication: 1}},
		"stranger":       {marshal(t, wire.Packet{Router: peer + 1, Body: goodHello()}), Drops{Stranger: 1}},
		"looped":         {marshal(t, wire.Packet{Router: nodeID(0), Body: goodHello()}), Drops{Stranger: 1}},
		"hello interval": {hello(func(h *wire.Hello) { h.HelloSeconds++ }), Drops{HelloMismatch: 1}},
		"dead interval":  {hello(func(h *wire.Hello) { h.DeadSeconds++ }), Drops{HelloMismatch: 1}},
		"stub area":      {hello(func(h *wire.Hello) { h.Options = 0 }), Drops{HelloMismatch: 1}},
		"broadcast":      {hello(func(h *wire.Hello) { h.Designated = 1 }), Drops{Broadcast: 1}},
		"early update":   {marshal(t, wire.Packet{Router: peer, Body: &wire.Update{}}), Drops{State: 1}},
	} {
		r := newNetwork(t, 1, 2, [2]int{0, 1}).routers[0]
		r.config.Interfaces[0].Neighbour = peer
		r.boot()
		r.Receive(1, peer.Addr(), c.packet)
		expect(t, name, r.Counters().Dropped, c.want)
		expect(t, name+" makes a neighbour", r.state(1) == Init, c.want == Drops{})
	}
}

func TestAbsentNeighbourIsQuietAndJoinsLater(t *testing.T) {
	net := newNetwork(t, 1, 2, [2]int{0, 1})
	net.routers[0].boot()
	net.settle()
	expect(t, "quiet after", net.queue.Elapsed(), 5*time.Second)
	net.queue.Advance(time.Minute)
	began := net.queue.Elapsed()
	net.routers[1].boot()
	net.converge()
	if took := net.queue.Elapsed() - began; took > 50*time.Millisecond {
		t.Errorf("joining took %v", took)
	}
}

// RFC 2328 §10.3: InactivityTimer.
func TestSilentNeighbourDies(t *testing.T) {
	net, r := chain(t, 3)
	dead := r[2].id
	r[2].crash()
	r[1].advertise(r[1].link(1, 11))
	net.settle()
	expect(t, "state when quiet", r[1].state(2), Full)
	net.queue.Advance(16 * time.Second)
	expect(t, "state", r[1].state(2), Down)
	expect(t, "reachable", r[0].reachable[dead], false)
	expect(t, "its link lingers", r[0].links[r[2].tedKey(1)].Metric, 10)
}

// RFC 2328 §10.3: 1-WayReceived.
func TestOneWayChannel(t *testing.T) {
	net, r := chain(t, 2)
	net.tap = func(from *router, _ []byte) bool { return from == r[0] }
	net.queue.Advance(20 * time.Second)
	net.settle()
	expect(t, "states", []NeighbourState{r[0].state(1), r[1].state(1)}, []NeighbourState{Down, Init})
	net.tap = nil
	net.queue.Advance(2 * time.Second)
	net.converge()
}

func TestDelayedFirstHelloIsSurvived(t *testing.T) {
	net, r := chain(t, 2)
	r[0].hear(goodHello())
	expect(t, "state", r[0].state(1), Init)
	net.converge()
}

// RFC 2328 §9.3.
func TestInterfaceDownAndUp(t *testing.T) {
	net, r := chain(t, 3)
	expect(t, "error", r[1].SetInterfaceUp(2, false), nil)
	net.settle()
	expect(t, "reachable", r[0].reachable, map[gmpls.NodeID]bool{r[0].id: true, r[1].id: true})
	r[1].Receive(2, netip.Addr{}, nil)
	expect(t, "drops", r[1].Counters().Dropped.InterfaceDown > 0, true)
	expect(t, "error", r[1].SetInterfaceUp(2, true), nil)
	net.converge()
	expect(t, "unknown interface is refused", r[1].SetInterfaceUp(9, true) != nil, true)
}

// RFC 2328 §10.6.
func TestLargerMTUKeepsAdjacencyDown(t *testing.T) {
	net := newNetwork(t, 1, 2, [2]int{0, 1})
	net.routers[1].config.Interfaces[0].MTU = 9000
	net.start()
	net.settle()
	expect(t, "state", net.routers[0].state(1), ExStart)
	expect(t, "counted", net.routers[0].Counters().Dropped.MTU > 0, true)
}

// RFC 2328 §10.6 to §10.9, with the larger database at the slave and at the master.
func TestLargeExchange(t *testing.T) {
	for large := range 2 {
		net := newNetwork(t, 1, 2, [2]int{0, 1})
		net.loss = 0.1
		for _, r := range net.routers {
			r.config.Interfaces[0].MTU = minMTU
		}
		r := net.routers[large]
		r.boot()
		for id := range gmpls.LinkID(500) {
			r.advertise(r.link(id+1, 1))
		}
		net.settle()
		net.routers[1-large].boot()
		net.converge()
		expect(t, "links", len(net.routers[1-large].links), 500)
		expect(t, "restarts", r.Counters().ExchangesRestarted, 0)
	}
}

// RFC 2328 §10.6, §10.7.
func TestBrokenExchangeStartsAgain(t *testing.T) {
	for name, body := range map[string]wire.Body{
		"SeqNumberMismatch": &wire.Description{Sequence: 1},
		"BadLSReq":          &wire.Request{Keys: []wire.Key{{Type: wire.RouterLSA, ID: 1}}},
	} {
		for side := range 2 {
			net, r := chain(t, 2)
			r[side].hear(body)
			expect(t, name, r[side].state(1), ExStart)
			net.converge()
		}
	}
}

func TestSlaveOfAStrayDescriptionRecovers(t *testing.T) {
	net, r := chain(t, 2)
	net.loss = 1
	r[0].hear(&wire.Description{Options: descriptionOptions, Flags: negotiationFlags, Sequence: 1})
	expect(t, "state", r[0].state(1), Exchange)
	net.queue.Advance(100 * time.Millisecond)
	net.loss = 0
	net.converge()
}

func TestStandardTimers(t *testing.T) {
	net := mesh(t, 1, 6, 2)
	for _, r := range net.routers {
		r.config.Timers = StandardTimers()
	}
	hellos := record[*wire.Hello](net.routers[0])
	net.start()
	net.converge()
	expect(t, "Hello", *(*hellos)[0], wire.Hello{HelloSeconds: 10, DeadSeconds: 40, Options: wire.OptionExternal})
}

func TestTsharkReadsAConversation(t *testing.T) {
	net := newNetwork(t, 1, 2, [2]int{0, 1})
	net.routers[0].config.Interfaces[0].Address = netip.MustParsePrefix("192.0.2.5/30")
	var packets [][]byte
	net.tap = func(_ *router, packet []byte) bool {
		packets = append(packets, packet)
		return true
	}
	net.start()
	net.converge()
	pcap := testenv.Capture(t, gmpls.OSPF, packets...)
	testenv.WellFormed(t, pcap)
	// RFC 2328 §12.4.1.1.
	frames := testenv.Fields(t, pcap, "ospf.srcrouter==10.0.0.1 && ospf.lsa.router.linkid", "ospf.lsa.router.linkid", "ospf.lsa.router.linkdata")
	expect(t, "router-LSA", frames[len(frames)-1], []string{"10.0.0.1,192.0.2.4,10.0.0.2", "255.255.255.255,255.255.255.252,192.0.2.5"})
}

func TestBadConfigIsRefused(t *testing.T) {
	with := func(interfaces ...Interface) Config { return Config{RouterID: 1, Interfaces: interfaces} }
	for want, config := range map[string]Config{
		"router ID":      {},
		"hostname":       {RouterID: 1, Hostname: "a\x1b[2J"},
		"MinLSInterval":  {RouterID: 1, Timers: Timers{ReachabilityDelay: 1}},
		"zero":           with(Interface{}),
		"twice":          with(Interface{ID: 1}, Interface{ID: 1}),
		"IPv4":           with(Interface{ID: 1, Address: netip.MustParsePrefix("2001:db8::1/64")}),
		"this router":    with(Interface{ID: 1, Neighbour: 1}),
		"MTU":            with(Interface{ID: 1, MTU: 100}),
		"whole seconds":  with(Interface{ID: 1, Timers: InterfaceTimers{Hello: time.Millisecond}}),
		"dead interval ": with(Interface{ID: 1, Timers: InterfaceTimers{Hello: time.Second, Dead: time.Second}}),
		"retransmission": with(Interface{ID: 1, Timers: InterfaceTimers{Hello: time.Second, Dead: time.Minute}}),
	} {
		if _, err := New(config, &router{}, timer.NewQueue(time.Time{}).NewClock(), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
}
