package ospf

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// network runs routers in virtual time. As in the lab, packets in flight do not
// count as work.
type network struct {
	tb      testing.TB
	queue   *timer.Queue
	wires   *timer.Clock
	random  *rand.Rand
	routers []*router
	// lan has the routers that share an Ethernet, on their interface 1.
	lan []*router

	delay, jitter     time.Duration
	loss, duplication float64
	// tap sees every packet that is sent, and drops it by returning false.
	tap func(from *router, packet []byte) bool
}

// router is a Host, with a TED of maps.
type router struct {
	*Engine
	net    *network
	config Config
	far    map[InterfaceID]farEnd

	links     map[ted.Key]ted.Link
	names     map[gmpls.NodeID]string
	fabrics   map[gmpls.NodeID]ted.Fabric
	reachable map[gmpls.NodeID]bool
	states    []NeighbourState
	// ted has the areas and summaries.
	ted *ted.Database
	// upsets counts the links and nodes that have been lost.
	upsets int
}

type farEnd struct {
	router *router
	id     InterfaceID
}

func nodeID(index int) gmpls.NodeID { return gmpls.NodeID(0x0a000001 + index) }

// newNetwork joins routers by the pairs of their indices. None is started.
func newNetwork(tb testing.TB, seed uint64, size int, pairs ...[2]int) *network {
	queue := timer.NewQueue(time.Unix(0, 0))
	net := &network{tb: tb, queue: queue, wires: queue.NewClock(), random: rand.New(rand.NewPCG(seed, 0)), delay: 2 * time.Millisecond}
	for k := range size {
		config := Config{RouterID: nodeID(k), Hostname: fmt.Sprint("node", k)}
		net.routers = append(net.routers, &router{net: net, config: config, far: map[InterfaceID]farEnd{}})
	}
	for _, pair := range pairs {
		a, b := net.routers[pair[0]], net.routers[pair[1]]
		ia, ib := a.addInterface(), b.addInterface()
		a.far[ia], b.far[ib] = farEnd{b, ib}, farEnd{a, ia}
	}
	return net
}

// chain returns a settled network of routers in a row.
func chain(tb testing.TB, size int) (*network, []*router) {
	var pairs [][2]int
	for k := 1; k < size; k++ {
		pairs = append(pairs, [2]int{k - 1, k})
	}
	net := newNetwork(tb, 1, size, pairs...)
	net.start()
	net.converge()
	return net, net.routers
}

// mesh returns a ring with random chords.
func mesh(tb testing.TB, seed uint64, size, chords int) *network {
	random := rand.New(rand.NewPCG(seed, 1))
	var pairs [][2]int
	for k := range size {
		pairs = append(pairs, [2]int{k, (k + 1) % size})
	}
	for range chords {
		k := random.IntN(size)
		pairs = append(pairs, [2]int{k, (k + 1 + random.IntN(min(size-1, 40))) % size})
	}
	return newNetwork(tb, seed, size, pairs...)
}

func (r *router) addInterface() InterfaceID {
	id := InterfaceID(len(r.config.Interfaces) + 1)
	r.config.Interfaces = append(r.config.Interfaces, Interface{ID: id})
	return id
}

func (net *network) start() {
	for _, r := range net.routers {
		r.boot()
		for _, i := range r.config.Interfaces {
			r.advertise(r.link(gmpls.LinkID(i.ID), 10))
		}
	}
}

// boot starts the router with no memory.
func (r *router) boot() {
	r.build()
	r.Start()
}

func (r *router) build() {
	r.ted = ted.New(r.config.RouterID)
	r.crash()
	r.links, r.names, r.reachable = map[ted.Key]ted.Link{}, map[gmpls.NodeID]string{}, map[gmpls.NodeID]bool{}
	r.fabrics = map[gmpls.NodeID]ted.Fabric{}
	var err error
	if r.Engine, err = New(r.config, r, r.net.queue.NewClock(), r.net.random); err != nil {
		r.net.tb.Fatal(err)
	}
}

func (r *router) crash() {
	if r.Engine != nil {
		r.clock.Stop()
		r.Engine = nil
	}
}

// link returns a TE link that runs beside an interface, or else to nowhere.
func (r *router) link(id gmpls.LinkID, metric gmpls.Metric) ted.Link {
	to := gmpls.LinkEnd{Node: nodeID(9999), Link: id}
	area := r.areas[0].id
	if far, ok := r.far[InterfaceID(id)]; ok {
		area = r.config.Interfaces[id-1].Area
		to = gmpls.LinkEnd{Node: far.router.config.RouterID, Link: gmpls.LinkID(far.id)}
	}
	return ted.Link{
		From: gmpls.LinkEnd{Node: r.id, Link: id}, To: to, Area: area, Metric: metric, Colours: 5, Protection: gmpls.Unprotected,
		Delay: 1500 * time.Microsecond, SRLGs: []gmpls.SRLG{7},
		Capabilities: []gmpls.Capability{{Switching: gmpls.SwitchingLambda, Encoding: gmpls.EncodingLambda, Specific: make([]byte, 32)}},
	}
}

func (r *router) advertise(link ted.Link) {
	if err := r.Advertise(link); err != nil {
		r.net.tb.Fatal(err)
	}
}

func (r *router) tedKey(id uint32) ted.Key {
	return ted.Key{Advertiser: r.config.RouterID, Instance: id}
}

func (r *router) Send(id InterfaceID, to netip.Addr, packet []byte) {
	net, i := r.net, r.byID[id]
	if len(packet)+ipHeaderSize > i.MTU && (wire.PeekType(packet) != wire.TypeUpdate || packet[27] != 1) {
		net.tb.Errorf("%v of %d bytes exceeds the MTU", wire.PeekType(packet), len(packet))
	}
	if net.tap != nil && !net.tap(r, packet) {
		return
	}
	if !i.Broadcast {
		net.deliver(r.config.RouterID.Addr(), r.far[id], packet)
		return
	}
	for _, other := range net.lan {
		if other == r || other.Engine == nil {
			continue
		}
		if far := other.byID[1]; far != nil && (to == allSPFRouters || to == far.Address.Addr() || to == allDRouters && far.state >= Backup) {
			net.deliver(i.Address.Addr(), farEnd{other, 1}, packet)
		}
	}
}

func (net *network) deliver(from netip.Addr, far farEnd, packet []byte) {
	if net.random.Float64() < net.loss {
		return
	}
	for again := true; again; again = net.random.Float64() < net.duplication {
		net.wires.NewTimer(func() {
			if far.router.Engine != nil {
				far.router.Receive(far.id, from, packet)
			}
		}).StartIdle(net.delay + time.Duration(net.random.Int64N(int64(net.jitter)+1)))
	}
}

func (r *router) SetAreas(id gmpls.NodeID, areas []ted.AreaID)  { r.ted.SetAreas(id, areas) }
func (r *router) SetSummary(to netip.Prefix, via ted.Border)    { r.ted.SetSummary(to, via) }
func (r *router) RemoveSummary(to netip.Prefix, via ted.Border) { r.ted.RemoveSummary(to, via) }

func (r *router) NeighbourChanged(s NeighbourStatus)   { r.states = append(r.states, s.State) }
func (r *router) Update(key ted.Key, link ted.Link)    { r.links[key] = link }
func (r *router) SetName(id gmpls.NodeID, name string) { r.names[id] = name }

func (r *router) Remove(key ted.Key) {
	if _, ok := r.links[key]; !ok {
		r.net.tb.Errorf("%v removes %v, which it does not have", r.id, key)
	}
	delete(r.links, key)
	r.upsets++
}

func (r *router) SetReachable(id gmpls.NodeID, reachable bool) {
	if r.reachable[id] == reachable {
		r.net.tb.Errorf("%v reports no change in the reachability of %v", r.id, id)
	}
	if r.reachable[id] = true; !reachable {
		delete(r.reachable, id)
		r.upsets++
	}
}

func (r *router) state(id InterfaceID) NeighbourState {
	for _, n := range r.Interfaces()[id-1].Neighbours {
		return n.State
	}
	return Down
}

// hear gives the router a packet as if from its neighbour on interface 1.
func (r *router) hear(body wire.Body) {
	r.hearPacket(wire.Packet{Router: r.far[1].router.config.RouterID, Body: body})
}

func (r *router) hearPacket(p wire.Packet) { r.Receive(1, netip.Addr{}, marshal(r.net.tb, p)) }

func (r *router) hearLSAs(lsas ...wire.LSA) { r.hear(&wire.Update{LSAs: lsas}) }

func marshal(tb testing.TB, p wire.Packet) []byte {
	packet, err := p.Marshal()
	if err != nil {
		tb.Fatal(err)
	}
	return packet
}

func newLSA(tb testing.TB, h wire.Header, body []byte) wire.LSA {
	l, err := wire.NewLSA(h, body)
	if err != nil {
		tb.Fatal(err)
	}
	return l
}

// record collects the bodies of one type that a router sends from now on.
func record[B wire.Body](r *router) *[]B {
	var bodies []B
	r.net.tap = func(from *router, packet []byte) bool {
		p, err := wire.Parse(packet)
		if err != nil {
			r.net.tb.Fatal(err)
		}
		if body, ok := p.Body.(B); ok && from == r {
			bodies = append(bodies, body)
		}
		return true
	}
	return &bodies
}

func (net *network) settle() {
	net.tb.Helper()
	if !net.queue.Settle(5 * time.Minute) {
		net.tb.Fatal("the queue does not go quiet")
	}
}

// converge requires that, at the first quiet moment, every adjacency is Full
// and every router knows the same.
func (net *network) converge() {
	net.tb.Helper()
	net.settle()
	first := net.routers[0]
	for _, r := range net.routers {
		for _, i := range r.Interfaces() {
			unsettled := func(n NeighbourStatus) bool {
				apart := i.State == DROther && n.Address != i.Designated && n.Address != i.Backup
				return n.Retransmissions != 0 || apart && n.State != TwoWay || !apart && n.State != Full
			}
			if len(i.Neighbours) == 0 || slices.ContainsFunc(i.Neighbours, unsettled) {
				net.tb.Fatalf("at %v, %v has %+v", net.queue.Elapsed(), r.id, i)
			}
		}
		if !maps.Equal(r.versions(), first.versions()) || !reflect.DeepEqual(r.links, first.links) || !maps.Equal(r.names, first.names) {
			net.tb.Fatalf("%v and %v disagree:\n%v\n%v", r.id, first.id, r.versions(), first.versions())
		}
		if len(r.reachable) != len(net.routers) {
			net.tb.Fatalf("%v reaches only %v", r.id, r.reachable)
		}
	}
}

func (r *router) versions() map[wire.Key]wire.Sequence {
	versions := map[wire.Key]wire.Sequence{}
	for key, l := range r.areas[0].database.lsas {
		if !l.isFlushed() {
			versions[key] = l.raw.Header().Sequence
		}
	}
	return versions
}

func expect[T any](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if !reflect.DeepEqual(got, want) {
		tb.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}
