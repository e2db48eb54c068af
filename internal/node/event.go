package node

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// Event is something that happened at a node: ServiceChanged, ServiceTakenUp,
// ServiceSaved, ClientAssigned, Removed or AlarmChanged.
type Event interface{ event() }

// ServiceChanged says that a service which starts here was ordered, or has a
// new state, reason or route.
type ServiceChanged struct{ service.Status }

// ServiceTakenUp says that the network had an order which the node's configuration
// lacks, or has in an older form. It comes before any other event of the service.
type ServiceTakenUp struct{ Order service.Order }

// Removed tells, in a sentence, of a live LSP or a cross-connect that has gone
// without its head-end's having asked for that.
type Removed struct{ Text string }

// ServiceSaved asks for a service's record, with its route and labels, to be
// kept for Resume or, if it is nil, to be removed.
type ServiceSaved struct {
	Name   string
	Record []byte
}

// ClientAssigned says that a client port now belongs to a service, until it is
// assigned to another. It comes before any cross-connect to the port is made,
// and may be repeated.
type ClientAssigned struct {
	Port    gmpls.ClientPort
	Service string
	// Head is the service's head-end: this node, or the far one.
	Head   gmpls.NodeID
	OneWay bool
}

// AlarmChanged says that an alarm was raised or cleared.
type AlarmChanged struct {
	Alarm
	Raised bool
}

func (ServiceChanged) event() {}
func (ServiceTakenUp) event() {}
func (Removed) event()        {}
func (ServiceSaved) event()   {}
func (ClientAssigned) event() {}
func (AlarmChanged) event()   {}
