// Package node wires the engines into the controller of one switch. The lab
// and the daemon run the same Node, each in its own World. One loop owns it:
// nothing here is safe for concurrent use.
package node

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/crossconnect/span"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp/integrity"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	fibretech "github.com/gmplsd/gmplsd/gmpls/technology/fibre"
	"github.com/gmplsd/gmplsd/gmpls/technology/otn"
	"github.com/gmplsd/gmplsd/gmpls/technology/sdh"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
	"github.com/gmplsd/gmplsd/ted/route"
)

// Technologies are those that a node can switch, with no transceiver modes.
var Technologies = TechnologiesWith(nil)

// TechnologiesWith returns the technologies of a node that has these modes.
func TechnologiesWith(modes []wdm.Mode) technology.Set {
	return technology.Set{wdm.Technology{Modes: modes}, fibretech.Technology{}, sdh.Technology{}, otn.Technology{}}
}

// Node is the controller of one switch.
type Node struct {
	config  Config
	world   World
	network network

	spans     *span.Engine
	hardware  *crossconnect.Switch
	lmp       *lmp.Engine
	ospf      *ospf.Engine
	signaling *signaling.Engine
	integrity *integrity.Engine
	services  *service.Engine
	boundary  *boundary
	identity  *identities

	controlNetwork
	links    []*link
	fibres   map[gmpls.InterfaceID]*fibre
	ports    map[gmpls.Port]*fibre
	watch    watch
	alarms   map[alarmKey]Alarm
	refused  refusals
	keyCheck *timer.Timer
	// flooded has the failed links that the node advertises, failing the other
	// nodes that advertise any, and dark the services that SignalLost names.
	flooded     []gmpls.Fault
	failureSoak *timer.Timer
	failing     map[gmpls.NodeID]bool
	dark        map[string]bool
	darkReview  *timer.Timer
	// outstanding is what the neighbours have yet to replay since the start.
	outstanding signaling.Outstanding
	// inContact is set while the driver has the switch.
	inContact bool
	// switchRead is set once the switch has been read for the first time.
	switchRead bool
}

// New returns a node that is silent until Start.
func New(config Config, world World) (*Node, error) {
	db := ted.New(config.ID)
	n := &Node{
		config: config, world: world, network: network{config.ID, config.Directory, db, route.New(db)},
		fibres: map[gmpls.InterfaceID]*fibre{}, ports: map[gmpls.Port]*fibre{}, alarms: map[alarmKey]Alarm{},
		failing: map[gmpls.NodeID]bool{}, dark: map[string]bool{},
	}
	n.identity = newIdentities(n)
	for _, build := range []func() error{n.addChannels, n.addLinks, n.buildBoundary, n.buildSpans, n.buildHardware, n.buildLMP, n.buildOSPF, n.buildIntegrity} {
		if err := build(); err != nil {
			return nil, fmt.Errorf("node %s: %w", config.Name, err)
		}
	}
	technologies := TechnologiesWith(config.Modes)
	n.network.Finder.Name = n.network.Name
	n.network.Carriers = func(lower gmpls.Switching) []technology.Traffic { return carriers(technologies, lower) }
	n.buildSignaling()
	n.services = service.New(service.Config{
		ID: config.ID, Technologies: technologies, Signalling: n.signaling, Network: n.network, Client: config.Overlay,
		TakenUp: func(order service.Order) { world.Observe(ServiceTakenUp{order}) },
	}, serviceHost{n}, world.Clock, world.Rand)
	if err := n.advertiseFabric(); err != nil {
		return nil, fmt.Errorf("node %s: %w", config.Name, err)
	}
	return n, nil
}

// Resume gives a node that has not started what its predecessor stored: its
// orders, and the records of its ServiceSaved events.
func (n *Node) Resume(orders []service.Order, records map[string][]byte) error {
	return n.services.Resume(orders, records)
}

// Start makes contact with the switch and the neighbours.
func (n *Node) Start() {
	n.askForLLDP()
	n.spans.Start(n.handleReport)
	n.scheduleAudit()
	n.boundary.start()
	n.startOSPF() // before LMP, whose first word on each link would withdraw it
	n.lmp.Start()
	for _, c := range n.channels {
		n.expectChannel(c)
	}
	n.checkKeys()
}

// Order adds a service that starts at this node.
func (n *Node) Order(order service.Order) error {
	if err := n.checkAdapters(order); err != nil {
		return err
	}
	return n.services.Add(order)
}

// Change gives a service that starts at this node new settings.
func (n *Node) Change(order service.Order) error {
	if err := n.checkAdapters(order); err != nil {
		return err
	}
	return n.services.Change(order)
}

// Check returns the error that Order or, for a name in use, Change would.
func (n *Node) Check(order service.Order) error {
	return cmp.Or(n.checkAdapters(order), n.services.Check(order))
}

// Preview returns the route that an order would take now, or why it is blocked.
func (n *Node) Preview(order service.Order) (service.Status, error) { return n.services.Preview(order) }

// Delete removes a service that starts at this node.
func (n *Node) Delete(name string) error {
	if err := n.CheckDelete(name); err != nil {
		return err
	}
	n.noteService(name)
	n.alarmDarkness(name, service.Status{})
	n.boundary.wake()
	return n.services.Delete(name)
}

// Drain moves every LSP that only passes through off the node, and keeps new
// ones away, or ends that.
func (n *Node) Drain(drained bool) {
	n.config.Drained = drained
	for _, l := range n.links {
		l.publish()
	}
}

// RequestDeletion asks the head-end of an LSP at this node to delete it.
func (n *Node) RequestDeletion(id gmpls.LSPID) error { return n.signaling.RequestDeletion(id) }

// Name returns the name of any node, or its router ID if it has none.
func (n *Node) Name(id gmpls.NodeID) string { return n.network.Name(id) }

// Service returns the status of a service that starts at this node.
func (n *Node) Service(name string) (service.Status, bool) { return n.services.Service(name) }

// Services returns the status of every service that was ordered at this node.
// Those that it made for itself are among CarriedLinks.
func (n *Node) Services() []service.Status {
	return slices.DeleteFunc(n.services.Services(), func(s service.Status) bool { return s.Order.Automatic })
}

// TEDLinks counts the links that the node could route over.
func (n *Node) TEDLinks() int { return n.network.ted.UsableLinks() }

// Idle reports whether no LSP, label or cross-connect of the node's is left.
func (n *Node) Idle() bool { return n.signaling.Idle() && n.hardware.Idle() }

// serviceHost takes what the service layer says.
type serviceHost struct{ *Node }

func (h serviceHost) ServiceChanged(status service.Status) {
	if status.Order.Provides != "" {
		h.boundary.wake()
	}
	if status.Order.Automatic {
		return
	}
	h.noteService(status.Order.Name)
	h.alarmDarkness(status.Order.Name, status)
	h.world.Observe(ServiceChanged{status})
}

func (h serviceHost) Save(name string, record []byte) { h.world.Observe(ServiceSaved{name, record}) }
