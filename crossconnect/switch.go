// Package crossconnect keeps a switch's label pools, and makes its hardware
// hold what signalling wants.
//
// Signalling reserves an input and an output for each flow, and says which
// flows to connect. The package compares that with what the switch holds, sends
// the difference to the Driver as one batch, and tells its Host when the
// hardware has confirmed. A resource is free again only once the hardware has
// released it. Cross-connects that someone else made are left alone, and their
// resources count as taken.
package crossconnect

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// Config describes a switch.
type Config struct {
	Lines []LinePort
	// Clients is the number of client ports, or zero for no limit.
	Clients int
	Fabric  gmpls.Fabric
	// OutputChanged, if set, hears that what feeds an output may have changed.
	OutputChanged func(gmpls.Endpoint)
	// Tuner, if set, is the driver that controls the clients' lasers.
	Tuner Tuner
	// CannotBridge, if set, is that of a BridgeLimiter.
	CannotBridge func(gmpls.CrossConnect) bool
	// Troubled, if set, hears what is amiss with the hardware. It must not call back.
	Troubled func(Trouble)
	// Hardware, if set, is the switch's own driver, beneath any that wraps it. It
	// is used as a Pacer, a Merger and a Watcher, as far as it is one.
	Hardware Driver
}

// LinePort is a port whose fibres lead to another switch.
type LinePort struct {
	Port gmpls.Port
	Line technology.Line
}

// Host hears of changes. It is never called from within a call that
// signalling made, and it may call back.
type Host interface {
	// FlowChanged says that the flow may have become Cleared or Settled, or
	// that the signal at its input has come or gone.
	FlowChanged(gmpls.Flow)
	// FlowRefused says that the hardware would not connect the flow, which is
	// now disconnected and still reserved.
	FlowRefused(gmpls.Flow, error)
	// PortChanged says that a line port's Status or Capability may differ.
	PortChanged(gmpls.Port)
	// ContactChanged says that the switch has been read, or with an error,
	// that it is out of reach.
	ContactChanged(error)
}

// Switch is the controller's view of one switch.
type Switch struct {
	driver        Driver
	hardware      Driver
	host          Host
	clock         *timer.Clock
	clients       int
	fabric        gmpls.Fabric
	outputChanged func(gmpls.Endpoint)
	troubled      func(Trouble)
	tuner         Tuner
	cannotBridge  func(gmpls.CrossConnect) bool

	ports       map[gmpls.Port]*port
	clientPorts map[gmpls.ClientPort]*port
	// known has the same ports in a fixed order.
	known []*port
	flows map[gmpls.Flow]*connection

	// everSynced tells the first reading of the switch from later ones.
	synced, everSynced bool
	lastBatch          BatchID
	batches            map[BatchID][]*hold
	stuck              map[*hold]*impasse
	trouble            Trouble
	otherOwners        []string
	watched            Watchlist

	// What the next pass of the reconciler has to look at.
	reconciler   *timer.Timer
	dirtyOutputs []*hold
	dirtyPorts   []*port
	dirtyFlows   []*connection
}

// New returns a Switch that drives the hardware through the driver. The caller
// starts the driver, and passes its reports to Handle.
func New(config Config, driver Driver, host Host, clock *timer.Clock) (*Switch, error) {
	s := &Switch{
		driver: driver, hardware: config.Hardware, host: host, clock: clock, clients: config.Clients, fabric: config.Fabric, outputChanged: config.OutputChanged,
		ports: map[gmpls.Port]*port{}, flows: map[gmpls.Flow]*connection{}, batches: map[BatchID][]*hold{},
		clientPorts: map[gmpls.ClientPort]*port{}, stuck: map[*hold]*impasse{}, tuner: config.Tuner, troubled: config.Troubled, cannotBridge: config.CannotBridge,
	}
	s.reconciler = clock.NewTimer(s.reconcile)
	for _, line := range config.Lines {
		if err := s.AddLine(line); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// AddLine adds a line port.
func (s *Switch) AddLine(line LinePort) error {
	p := s.anyPort(line.Port)
	if p.client != 0 {
		return fmt.Errorf("port %q has the name of a client port", line.Port)
	}
	if p.line != nil {
		return fmt.Errorf("there are two ports named %q", line.Port)
	}
	p.line = line.Line
	s.updateWatchlistSoon()
	return nil
}

// RemoveLine stops offering a line port. What is reserved on it stays.
func (s *Switch) RemoveLine(name gmpls.Port) {
	if p := s.ports[name]; p != nil {
		p.line = nil
	}
}

// Handle takes in a report from the driver. Test messages are LMP's, and are
// passed over.
func (s *Switch) Handle(report Report) {
	switch r := report.(type) {
	case Synced:
		s.resync(r)
		s.host.ContactChanged(nil)
	case Disconnected:
		s.lostContact(r.Err)
		s.host.ContactChanged(fmt.Errorf("the switch is out of reach: %w", r.Err))
	case Applied:
		s.applied(r)
	case Ready:
		s.wake()
	case SignalChanged:
		s.signalChanged(r)
	}
}

// Idle reports whether nothing is reserved, and no cross-connect of ours is
// left in the hardware or on its way there.
func (s *Switch) Idle() bool {
	for _, p := range s.known {
		for _, holds := range p.holds {
			for _, h := range holds {
				if h.stray != foreign {
					return false
				}
			}
		}
	}
	return len(s.flows) == 0 && len(s.batches) == 0
}
