package ospf

import (
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// NeighbourState is how far an adjacency has come (RFC 2328 §10.1).
type NeighbourState uint8

// The states, in order. Neighbours on a point-to-point interface always become
// adjacent (RFC 2328 §10.4), so they do not stop at TwoWay.
const (
	Down NeighbourState = iota
	Init
	TwoWay
	ExStart
	Exchange
	Loading
	Full
)

func (s NeighbourState) String() string {
	if s > Full {
		return "state " + strconv.Itoa(int(s))
	}
	return [...]string{"Down", "Init", "2-Way", "ExStart", "Exchange", "Loading", "Full"}[s]
}

// event is an input of the neighbour state machine (RFC 2328 §10.2).
type event uint8

const (
	helloReceived event = iota
	twoWayReceived
	negotiationDone
	exchangeDone
	loadingDone
	seqNumberMismatch
	badLSReq
	killNeighbour
	inactivityTimer
	oneWayReceived
	// The two outcomes of AdjOK?.
	adjacencyWanted
	adjacencyUnwanted
)

// transitions is the table of RFC 2328 §10.3: an event leads from any state
// between first and last to the next. In other states it changes nothing. The
// actions depend only on the new state, and are in enter.
var transitions = [...]struct{ first, last, next NeighbourState }{
	helloReceived:     {Down, Down, Init},
	twoWayReceived:    {Init, Init, ExStart}, // or to TwoWay, with no adjacency wanted
	negotiationDone:   {ExStart, ExStart, Exchange},
	exchangeDone:      {Exchange, Exchange, Loading}, // and on to Full with nothing to load
	loadingDone:       {Loading, Loading, Full},
	seqNumberMismatch: {Exchange, Full, ExStart},
	badLSReq:          {Exchange, Full, ExStart},
	killNeighbour:     {Init, Full, Down},
	inactivityTimer:   {Init, Full, Down},
	oneWayReceived:    {TwoWay, Full, Init},
	adjacencyWanted:   {TwoWay, TwoWay, ExStart},
	adjacencyUnwanted: {ExStart, Full, TwoWay},
}

// neighbour is the conversation with one router (RFC 2328 §10).
type neighbour struct {
	engine     *Engine
	iface      *iface
	id         gmpls.NodeID
	address    netip.Addr
	state      NeighbourState
	options    wire.Options
	inactivity *timer.Timer
	lastHello  []byte // the last, if it named this router and was not signed
	ballot     ballot
	replay     replayGuard
	help       help
	// incomplete is set if one of its LSAs has found no room since the exchange began.
	incomplete bool
	// straysUntil is how long packets of an earlier adjacency may still arrive.
	straysUntil time.Duration

	exchange exchange
	requests requestList
	outbox   outbox
}

func newNeighbour(i *iface, id gmpls.NodeID) *neighbour {
	e := i.engine
	n := &neighbour{engine: e, iface: i, id: id}
	n.inactivity = e.clock.NewTimer(n.fellSilent)
	n.exchange = exchange{sequence: e.random.Uint32(), retry: i.newRetry(n.repeatDescription)}
	n.requests.retry = i.newRetry(n.repeatRequest)
	n.outbox = outbox{pacing: e.clock.NewTimer(n.transmit), retry: i.newRetry(n.retransmit)}
	return n
}

// fellSilent spares a neighbour that is restarting, though that may now begin
// its cryptographic sequence anew, like one that went Down (RFC 3623 §2.1).
func (n *neighbour) fellSilent() {
	if n.help.active {
		n.replay = replayGuard{}
	} else {
		n.handle(inactivityTimer)
	}
}

func (n *neighbour) handle(ev event) {
	if ev == helloReceived {
		n.inactivity.StartIdle(n.iface.Timers.Dead)
	}
	t, old := transitions[ev], n.state
	if old < t.first || old > t.last {
		return
	}
	wasAdjacent := n.isAdjacent()
	n.state = t.next
	if ev == exchangeDone && len(n.requests.wanted) == 0 {
		n.state = Full
	}
	if ev == twoWayReceived && !n.iface.adjoins(n) {
		n.state = TwoWay
	}
	n.enter(old)
	if (old >= TwoWay) != (n.state >= TwoWay) {
		n.iface.neighbourChange()
	}
	if wasAdjacent != n.isAdjacent() {
		n.engine.originateRouter()
	}
	n.checkReleased()
	n.engine.host.NeighbourChanged(n.status())
}

// enter takes the actions for the state that has just followed old.
func (n *neighbour) enter(old NeighbourState) {
	if n.state < Exchange {
		n.exchange.clear()
		n.requests.clear()
		n.outbox.clear()
		n.incomplete = false
		n.iface.parted = n.iface.parted || old >= Exchange
	}
	if old == Init {
		n.iface.relaxHellos()
	}
	switch n.state {
	case Down:
		n.inactivity.Stop()
		n.help.end.Stop()
		n.help = help{}
		n.iface.neighbours, n.iface.hello = slices.DeleteFunc(n.iface.neighbours, func(other *neighbour) bool { return other == n }), nil
	case Init:
		n.iface.awaitTwoWay()
	case ExStart:
		if old >= Exchange {
			n.engine.counters.ExchangesRestarted++
		}
		n.beginNegotiation()
	case Exchange:
		n.expectStrays()
		n.listDatabase()
	}
}

func (n *neighbour) addressWord() uint32 { return uint32(gmpls.NodeIDFrom(n.address)) }

// destination is where packets for this neighbour alone go (RFC 2328 §8.1).
func (n *neighbour) destination() netip.Addr {
	if n.iface.Broadcast {
		return n.address
	}
	return allSPFRouters
}

func (n *neighbour) send(packet []byte) { n.iface.send(n.destination(), packet) }

func (n *neighbour) isSynchronising() bool { return n.state == Exchange || n.state == Loading }

// understands keeps opaque LSAs from a neighbour that has not asked for them
// (RFC 5250 §3.1).
func (n *neighbour) understands(t wire.LSType) bool {
	return !t.IsOpaque() || n.options&wire.OptionOpaque != 0
}
