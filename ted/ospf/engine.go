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

// TED takes what the areas say of themselves, this router included.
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
	// SetAreas gives the areas in which a node is reached, and for this router
	// those in which it has interfaces.
	SetAreas(gmpls.NodeID, []ted.AreaID)
	// SetSummary adds or changes a way to other areas, and RemoveSummary takes
	// it away.
	SetSummary(netip.Prefix, ted.Border)
	RemoveSummary(netip.Prefix, ted.Border)
}

// Host is the node around an engine. Send and NeighbourChanged may call the
// engine's Advertise and Withdraw and ask for its status, and no more.
type Host interface {
	TED
	// Send puts an OSPF packet on an interface. Nobody changes the bytes. On a
	// point-to-point interface the destination is always AllSPFRouters, and the
	// host may use the far end's address instead.
	Send(id InterfaceID, to netip.Addr, packet []byte)
	// NeighbourChanged reports each change of a neighbour's state.
	NeighbourChanged(NeighbourStatus)
}

// Engine is one OSPF router. It is not safe for concurrent use.
type Engine struct {
	clients  []Client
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
	areas      []*area   // by ID
	domain     *database // LSAs that flood throughout the AS
	counters   Counters
	auditTimer *timer.Timer
	usage      usage
	maxLSAs    int
	restart    restart
	duplicate  *duplicateWatch

	failures        []wire.TLV
	failuresChanged func(gmpls.NodeID, []gmpls.Fault)

	namesWidely bool // in AS scope
	summarising *timer.Timer
	// The bodies of the LSAs that describe the fabric, to each area.
	ports, converters []byte

	// Room to assemble an update in.
	agedBytes []byte
	update    wire.Update
}

// New returns a router that is silent until Start.
func New(config Config, host Host, clock *timer.Clock, random *rand.Rand) (*Engine, error) {
	config.Timers = cmp.Or(config.Timers, FastTimers())
	if err := config.validate(); err != nil {
		return nil, fmt.Errorf("OSPF: %w", err)
	}
	e := &Engine{
		id: config.RouterID, hostname: config.Hostname, namesWidely: config.HostnameAcrossAreas, timers: config.Timers,
		host: host, clock: clock, random: random, epoch: clock.Now(),
		byID: make(map[InterfaceID]*iface), maxLSAs: cmp.Or(config.MaxLSAs, DefaultMaxLSAs),
	}
	e.domain, e.auditTimer = newDatabase(e), clock.NewTimer(e.audit)
	e.duplicate = newDuplicateWatch(e, config.DuplicateChanged)
	e.failuresChanged = config.FailuresChanged
	e.summarising = clock.NewTimer(e.summarise)
	e.restart.expiry, e.restart.absence = clock.NewTimer(e.expireRestart), clock.NewTimer(e.checkRestart)
	if len(config.Interfaces) == 0 {
		e.joinArea(backbone)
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
	e.host.SetReachable(e.id, true)
	for _, a := range e.areas {
		a.graph.start()
	}
	e.interfacesChanged()
	e.originateIdentity()
	e.auditTimer.StartIdle(checkAge)
	for _, i := range e.interfaces {
		if i.enabled {
			i.start()
		}
	}
}

// SetInterfaceUp brings an interface up or takes it down (RFC 2328 §9.3).
// Taking it down drops its neighbours without waiting for the dead interval.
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
	for n := range e.neighbours {
		if n.isSynchronising() {
			n.continueLoading()
		}
	}
}

// isSynchronising reports whether any neighbour is in Exchange or Loading.
func (e *Engine) isSynchronising() bool {
	for n := range e.neighbours {
		if n.isSynchronising() {
			return true
		}
	}
	return false
}

// neighbours yields those of every interface. None may go Down meanwhile.
func (e *Engine) neighbours(yield func(*neighbour) bool) {
	for _, i := range e.interfaces {
		for _, n := range i.neighbours {
			if !yield(n) {
				return
			}
		}
	}
}

// databases returns those of every scope.
func (e *Engine) databases() (all []*database) {
	for _, a := range e.areas {
		all = append(all, a.database)
	}
	for _, i := range e.interfaces {
		all = append(all, i.database)
	}
	return append(all, e.domain)
}

// now returns the time since New, which is a third the size of a time.Time.
func (e *Engine) now() time.Duration { return e.clock.Now().Sub(e.epoch) }

// jittered shortens an interval by up to a tenth, so that routers that start
// together drift apart.
func (e *Engine) jittered(d time.Duration) time.Duration {
	return d - time.Duration(e.random.Int64N(int64(d/10)+1))
}
