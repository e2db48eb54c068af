package ospf

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// TED takes what the area says of itself, this router included.
type TED interface {
	// Update adds or replaces a link, and Remove takes it away.
	Update(ted.Key, ted.Link)
	Remove(ted.Key)
	// SetName gives a node's name, which is empty once it is withdrawn.
	SetName(gmpls.NodeID, string)
	// SetFabric gives what a node says of its switch, which is zero once that
	// is withdrawn.
	SetFabric(gmpls.NodeID, ted.Fabric)
	// SetReachable reports a change. A node is unreachable until then.
	SetReachable(gmpls.NodeID, bool)
}

// Host is the node around an engine. Send and NeighbourChanged may call the
// engine's Advertise and Withdraw and ask for its status, and no more.
type Host interface {
	TED
	// Send puts an OSPF packet on an interface. Nobody changes the bytes.
	Send(InterfaceID, []byte)
	// NeighbourChanged reports each change of a neighbour's state.
	NeighbourChanged(NeighbourStatus)
}

// Engine is one OSPF router. It is not safe for concurrent use.
type Engine struct {
	id       gmpls.NodeID
	hostname string
	timers   Timers
	host     Host
	clock    *timer.Clock
	random   *rand.Rand
	epoch    time.Time
	started  bool

	interfaces []*iface
	byID       map[InterfaceID]*iface
	area       *area
	domain     *database // LSAs that flood throughout the AS
	counters   Counters
	auditTimer *timer.Timer

	// Room to assemble an update in.
	agedBytes []byte
	update    wire.Update
}

// area is the state that RFC 2328 §6 keeps for each area.
type area struct {
	id       wire.AreaID
	database *database
	own      map[wire.Key]*origination
	graph    *graph
	fabrics  fabricParts
}

// New returns a router that is silent until Start.
func New(config Config, host Host, clock *timer.Clock, random *rand.Rand) (*Engine, error) {
	config.Timers = cmp.Or(config.Timers, FastTimers())
	if err := config.validate(); err != nil {
		return nil, fmt.Errorf("OSPF: %w", err)
	}
	e := &Engine{
		id: config.RouterID, hostname: config.Hostname, timers: config.Timers,
		host: host, clock: clock, random: random, epoch: clock.Now(),
		byID: make(map[InterfaceID]*iface),
	}
	e.domain, e.auditTimer = newDatabase(e), clock.NewTimer(e.audit)
	e.area = &area{
		id: config.Area, database: newDatabase(e), own: make(map[wire.Key]*origination), fabrics: fabricParts{},
		graph: newGraph(e.id, clock, e.timers.ReachabilityDelay, host.SetReachable),
	}
	for _, c := range config.Interfaces {
		if err := e.AddInterface(c); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// Start originates the router's LSAs, and brings up every interface that has
// not been set down.
func (e *Engine) Start() {
	if e.started {
		return
	}
	e.started = true
	e.area.graph.start()
	e.originateRouter()
	e.originateIdentity()
	e.auditTimer.StartIdle(checkAge)
	for _, i := range e.interfaces {
		if i.enabled {
			i.start()
		}
	}
}

// SetInterfaceUp brings an interface up or takes it down (RFC 2328 §9.3).
// Taking it down drops its neighbour without waiting for the dead interval.
func (e *Engine) SetInterfaceUp(id InterfaceID, up bool) error {
	i := e.byID[id]
	if i == nil {
		return fmt.Errorf("OSPF has no interface %d", id)
	}
	changed := i.enabled != up
	i.enabled = up
	if !changed || !e.started {
		return nil
	}
	if up {
		i.start()
	} else {
		i.stop()
	}
	e.originateRouter()
	return nil
}

// Receive takes a packet that arrived on an interface. One that cannot be
// accepted is dropped and counted. The caller may reuse the bytes.
func (e *Engine) Receive(id InterfaceID, source netip.Addr, packet []byte) {
	e.counters.PacketsReceived++
	if i := e.byID[id]; i != nil && i.isUp() {
		i.receive(source, packet)
	} else {
		e.counters.Dropped.InterfaceDown++
	}
}

// continueLoading follows any input that installs LSAs, since an LSA from one
// neighbour can meet a request to another.
func (e *Engine) continueLoading() {
	for _, i := range e.interfaces {
		if n := i.neighbour; n != nil && n.isSynchronising() {
			n.continueLoading()
		}
	}
}

// isSynchronising reports whether any neighbour is in Exchange or Loading.
func (e *Engine) isSynchronising() bool {
	for _, i := range e.interfaces {
		if i.neighbour != nil && i.neighbour.isSynchronising() {
			return true
		}
	}
	return false
}

// now returns the time since New, which is a third the size of a time.Time.
func (e *Engine) now() time.Duration { return e.clock.Now().Sub(e.epoch) }

// jittered shortens an interval by up to a tenth, so that routers that start
// together drift apart.
func (e *Engine) jittered(d time.Duration) time.Duration {
	return d - time.Duration(e.random.Int64N(int64(d/10)+1))
}
