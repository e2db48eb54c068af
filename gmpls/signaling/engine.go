// Package signaling is the RSVP-TE engine: this node's part in each LSP, as
// head-end, transit node or tail-end (RFC 3209, 3473).
//
// Messages, a head-end's requests, and news of links and of the hardware go in.
// Messages, wishes for cross-connects and reports to the head-end come out.
//
// State never times out. It is removed by a teardown, by an error, or when the
// upstream neighbour says that it does not know the LSP, so no failure of the
// control network can remove a cross-connect.
package signaling

import (
	"cmp"
	"math/rand/v2"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// Config is what an Engine is made from.
type Config struct {
	ID     gmpls.NodeID
	Links  []DataLink
	Switch Switch
	Timers Timers
	// LSPChanged, if set, hears that what LSP returns for the ID may differ.
	LSPChanged func(gmpls.LSPID)
	// Router, if set, expands loose hops.
	Router Router
	// Boundary, if set, lets LSPs that are links begin and end here.
	Boundary Boundary
	// Identities, if set, has the tail-end of each new tunnel checked.
	Identities Identities
	// Lasers, if set, lets head-ends learn that a service can be retuned.
	Lasers Lasers
	// RemotePorts, if not empty, has the only client ports that the LSPs of other
	// head-ends may take.
	RemotePorts []gmpls.ClientPort
	// Heard, if set, takes what a neighbour's host sent with Tell.
	Heard func(neighbour gmpls.NodeID, message []byte)
	// Pace, if set, returns how long the switch may take over one commit, and how
	// long it has been taking.
	Pace func() (limit, measured time.Duration)
	// RecoveryChanged, if set, hears what is still to come after a restart.
	RecoveryChanged func(Outstanding)
	// Removed, if set, hears in a sentence of each live LSP and each cross-connect
	// that goes without its head-end's having asked for that.
	Removed func(sentence string)
}

// Timers are the protocol's intervals. Zero means the default.
type Timers struct {
	// Retransmit is the first wait for an acknowledgement: 250 ms.
	Retransmit time.Duration
	// Refresh is the period of refreshes: 30 s.
	Refresh time.Duration
	// Hello is the period of Hellos: 5 s.
	Hello time.Duration
	// Answer is how long a head-end waits for the Resv that completes a setup
	// or a graceful deletion (RFC 3473 §7.2.2): 30 s. For a setup it starts again
	// whenever a node says that its switch is still at work.
	Answer time.Duration
	// Recovery is how long a restarted node waits for a neighbour to replay its
	// LSPs, once that is there (RFC 3473 §9.5.2): 1 min.
	Recovery time.Duration
}

// Switch is the label pools and the hardware. The methods are those of
// crossconnect.Switch.
type Switch interface {
	ClientPorts(lsp gmpls.LSPID, wanted gmpls.ClientPort) ([]gmpls.ClientPort, error)
	SetAside(gmpls.ClientPort)
	Free(gmpls.Claim, gmpls.Port, gmpls.Facing, technology.Traffic) gmpls.LabelSet
	Check(gmpls.Claim, gmpls.PortLabel, gmpls.Facing, technology.Traffic) error
	Holders(gmpls.Claim, gmpls.PortLabel, gmpls.Facing, technology.Traffic) []gmpls.Flow
	Converts() bool
	Joins(claim gmpls.Claim, in, out gmpls.PortLabel, t technology.Traffic) bool

	Reserve(claim gmpls.Claim, in, out gmpls.PortLabel, t technology.Traffic) error
	Connect(flow, source gmpls.Flow, rank int)
	Monitor(flow gmpls.Flow, on bool)
	Detain(gmpls.Flow, gmpls.Facing) (free func())
	Release(gmpls.Flow)

	Cleared(gmpls.Flow) bool
	Settled(gmpls.Flow) bool
	Feeds(gmpls.Flow) bool
	SharesInput(gmpls.Flow) bool
	Signal(gmpls.Flow) gmpls.Condition
	Degraded(gmpls.Flow) bool

	Installed(in, out gmpls.PortLabel, t technology.Traffic) (gmpls.Port, bool)
	Recover(claim gmpls.Claim, in, out gmpls.PortLabel, t technology.Traffic) error
	HasLeftovers(gmpls.Port) bool
	ReleaseLeftovers()
}

// Host is the node round the engine. It does not call back.
type Host interface {
	// Send puts a message on the control network, to any node. A repeat had no
	// answer before, and may do better on another control channel.
	Send(to gmpls.NodeID, message []byte, repeat bool)
	// Report tells of a change in an LSP that starts here.
	Report(gmpls.LSPReport)
	// Forgotten says that the next node has acknowledged such an LSP's teardown.
	Forgotten(gmpls.LSPID)
	// Found tells a restarted head-end of an LSP of its own that the network
	// still has. It is torn down unless Setup is called for it in time.
	Found(request gmpls.LSPRequest, deleting bool)
	// Terminated says that an LSP has a client port here, and is about to be
	// connected to it.
	Terminated(Termination)
	// Recovered says that the recovery period after a restart has ended.
	Recovered()
	// NeighbourChanged says that a neighbour's Hellos began or ceased.
	NeighbourChanged(neighbour gmpls.NodeID, up bool)
}

// Termination is an end of an LSP.
type Termination struct {
	LSP           gmpls.LSPID
	Name          string
	Port          gmpls.ClientPort
	Bidirectional bool
}

// Engine is one node's RSVP-TE.
type Engine struct {
	id          gmpls.NodeID
	timers      Timers
	hardware    Switch
	leftovers   leftovers
	host        Host
	router      Router
	boundary    Boundary
	identities  Identities
	lasers      Lasers
	remotePorts []gmpls.ClientPort
	heard       func(gmpls.NodeID, []byte)
	clock       *timer.Clock
	transport   *delivery.Transport

	links     []*dataLink
	lsps      map[gmpls.LSPID]*lsp
	selectors map[gmpls.LSPID]*selector
	// flooded has the failed links that each other node advertises.
	flooded    map[gmpls.NodeID][]gmpls.Fault
	removed    tombstones
	recovery   recovery
	waiting    waiting
	lspChanged func(gmpls.LSPID)
	logRemoval func(string)
	pace       func() (limit, measured time.Duration)
	// overdue runs until the first of the newcomers is due.
	newcomers []newcomer
	overdue   *timer.Timer
	// bereftUntil is a refresh period after the switch was last found to have lost an LSP.
	bereftUntil time.Time
	// ignored counts well-formed messages that were not for us to act on.
	ignored uint64
}

// New returns an engine that is silent until Start.
func New(config Config, host Host, clock *timer.Clock, random *rand.Rand) *Engine {
	e := &Engine{
		id: config.ID, hardware: config.Switch, host: host, clock: clock,
		lsps: map[gmpls.LSPID]*lsp{}, selectors: map[gmpls.LSPID]*selector{}, flooded: map[gmpls.NodeID][]gmpls.Fault{},
		lspChanged: config.LSPChanged, router: config.Router, heard: config.Heard, boundary: config.Boundary, remotePorts: config.RemotePorts,
		timers: Timers{
			Retransmit: cmp.Or(config.Timers.Retransmit, 250*time.Millisecond),
			Refresh:    cmp.Or(config.Timers.Refresh, 30*time.Second),
			Hello:      cmp.Or(config.Timers.Hello, 5*time.Second),
			Answer:     cmp.Or(config.Timers.Answer, 30*time.Second),
			Recovery:   cmp.Or(config.Timers.Recovery, time.Minute),
		},
	}
	e.lasers = config.Lasers
	e.identities, e.leftovers, e.logRemoval = config.Identities, leftoversOf(config.Switch), config.Removed
	e.pace, e.waiting.adjoining = config.Pace, map[gmpls.LSPID]bool{}
	e.recovery.init(e, config.RecoveryChanged)
	e.overdue = clock.NewTimer(e.reviewNewcomers)
	e.removed.init(clock, e.timers.Refresh)
	e.transport = delivery.New(delivery.Config{
		Retransmit: e.timers.Retransmit, Refresh: e.timers.Refresh, Hello: e.timers.Hello,
		Send: host.Send, Deliver: e.dispatch, NeighbourChanged: host.NeighbourChanged,
		Restarted: e.neighbourRestarted, Greeted: e.greeted, Recovery: e.recoveryLeft,
		EncodeReplay: encodeReplay, DecodeReplay: decodeReplay,
	}, clock, random)
	for _, link := range config.Links {
		e.AddDataLink(link)
	}
	return e
}

// Start begins the Hellos, and the recovery of any LSPs that the switch still
// has from before a restart. The switch must have been read by then.
func (e *Engine) Start() {
	e.beginRecovery()
	e.transport.Start()
}

// Receive takes in a message from any node.
func (e *Engine) Receive(from gmpls.NodeID, message []byte) { e.transport.Receive(from, message) }

// Idle reports whether the engine has no LSP, and no message to deliver.
func (e *Engine) Idle() bool {
	return len(e.lsps)+len(e.waiting.paths)+len(e.waiting.setups)+len(e.recovery.returned) == 0 && e.transport.Idle()
}

func (e *Engine) dispatch(m delivery.Message) {
	if notify, ok := m.Body.(*rsvp.Notify); ok {
		e.receiveNotify(m, notify)
		return
	}
	if !e.transport.IsNeighbour(m.From) {
		e.ignored++
		return
	}
	switch body := m.Body.(type) {
	case *rsvp.Path:
		e.receivePath(m, body)
	case *rsvp.RecoveryPath:
		e.receiveRecoveryPath(m, &body.Path)
	case *rsvp.Resv:
		e.receiveResv(m, body)
	case *rsvp.PathErr:
		e.receivePathErr(m, body)
	case *rsvp.ResvErr:
		e.receiveResvErr(m, body)
	case *rsvp.PathTear:
		e.receivePathTear(m, body)
	case *rsvp.ResvTear:
		e.receiveResvTear(m, body)
	default:
		e.ignored++
	}
}
