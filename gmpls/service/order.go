package service

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Order is what an operator asks of a head-end. Start from NewOrder. Its JSON
// form travels with its LSPs: add to the keys, and change none.
type Order struct {
	Name string `json:"-"`
	// To is the tail-end's name or router ID, like every node here.
	To string `json:"to"`
	// FromPort and ToPort are zero for any free client port.
	FromPort gmpls.ClientPort `json:"from-port,omitzero"`
	ToPort   gmpls.ClientPort `json:"to-port,omitzero"`
	Signal   gmpls.Signal     `json:"signal"`
	OneWay   bool             `json:"one-way,omitzero"`

	// LeastBlocking routes so as to leave most room, and not by least metric.
	LeastBlocking bool `json:"least-blocking,omitzero"`
	// Via and StandbyVia are nodes that the working and the protecting route
	// pass, in order.
	Via        []string `json:"via,omitempty"`
	StandbyVia []string `json:"standby-via,omitempty"`
	Avoid      Avoid    `json:"avoid,omitzero"`
	// DiverseFrom is another service of this head-end, with which this one
	// shares no link, SRLG or transit node.
	DiverseFrom   string         `json:"diverse-from,omitzero"`
	SetupPriority gmpls.Priority `json:"setup,omitzero"`
	HoldPriority  gmpls.Priority `json:"hold,omitzero"`
	// ExtraTraffic may borrow idle protection resources, and loses them when
	// they are needed.
	ExtraTraffic bool `json:"extra-traffic,omitzero"`

	// Provides makes the service a link for others. Automatic is set on one that
	// its head-end ordered for itself.
	Provides  gmpls.LinkRole `json:"provides,omitzero"`
	Automatic bool           `json:"automatic,omitzero"`

	// Class stands for a scheme, its scope and its priority, in one word.
	Class      Class        `json:"class,omitzero"`
	Protection gmpls.Scheme `json:"protection,omitzero"`
	// Group names the services of 1:N that share one protecting route.
	Group string `json:"group,omitzero"`
	// Segments has the nodes of each detour, from branch to merge. Without it
	// there is a detour round each link or, with NodeDetours, each transit node.
	Segments    [][]string `json:"segments,omitempty"`
	NodeDetours bool       `json:"node-detours,omitzero"`
	// LateLabels chooses the labels of a shared protecting route only when it is
	// needed, and falls back on the shared ones only if no others are free.
	LateLabels bool `json:"late-labels,omitzero"`

	// Restore asks for a new route after a fault. With Preplanned, the first one
	// tried was computed in advance, disjoint from the working route.
	Restore    bool `json:"restore,omitzero"`
	Preplanned bool `json:"preplanned,omitzero"`
	// HoldOff is how long a fault must last before anything is done about it.
	HoldOff time.Duration `json:"hold-off,omitzero"`
	// Revertive keeps the failed route reserved, and returns to it once it has
	// been sound for WaitToRestore.
	Revertive     bool          `json:"revertive,omitzero"`
	WaitToRestore time.Duration `json:"wtr,omitzero"`
	// Retune, if false, keeps the service on its first frequency for life. Otherwise
	// recovery may change that, where both ends control their client's laser.
	Retune *bool `json:"retune,omitzero"`
	// Retry keeps trying while there is no route.
	Retry bool `json:"retry,omitzero"`

	Admin   gmpls.AdminState `json:"admin,omitzero"`
	Command gmpls.Command    `json:"command,omitzero"`
	// Reoptimise is a counter. Each change of it moves the service, without
	// loss, to the best route that there is then.
	Reoptimise uint32 `json:"reoptimise,omitzero"`
}

// Avoid is what a service's routes keep clear of.
type Avoid struct {
	Nodes []string `json:"nodes,omitempty"`
	// Links are named by the directory or by their ends, as in Oslo-Berlin.
	Links   []string      `json:"links,omitempty"`
	SRLGs   []gmpls.SRLG  `json:"srlgs,omitempty"`
	Colours gmpls.Colours `json:"colours,omitzero"`
}

// IsZero reports whether there is nothing to avoid.
func (a Avoid) IsZero() bool { return len(a.Nodes)+len(a.Links)+len(a.SRLGs) == 0 && a.Colours == 0 }

// NewOrder returns an order with the default settings: one wavelength in both
// directions, without recovery.
func NewOrder(name, to string) Order {
	return Order{
		Name: name, To: to, Signal: gmpls.Signal{Type: gmpls.OpticalChannel},
		SetupPriority: gmpls.DefaultPriority, HoldPriority: gmpls.DefaultPriority,
		WaitToRestore: 5 * time.Minute, Retry: true,
	}
}

// Equal reports whether two orders say the same.
func (o Order) Equal(other Order) bool { return o.Name == other.Name && o.note() == other.note() }

// essence is the part of an order that is fixed once the service has been up.
type essence struct {
	to                   string
	fromPort, toPort     gmpls.ClientPort
	signal               gmpls.Signal
	oneWay, extraTraffic bool
	protection           gmpls.Scheme
	group                string
	class                Class
	provides             gmpls.LinkRole
}

func (o Order) essence() essence {
	return essence{o.To, o.FromPort, o.ToPort, o.Signal, o.OneWay, o.ExtraTraffic, o.Protection, o.Group, o.Class, o.Provides}
}

// routing returns just the settings that a route must meet.
func (o Order) routing() Order {
	return Order{Via: o.Via, StandbyVia: o.StandbyVia, Avoid: o.Avoid, DiverseFrom: o.DiverseFrom}
}

// signalled returns just the settings that only a new LSP can take on.
func (o Order) signalled() Order {
	return Order{SetupPriority: o.SetupPriority, HoldPriority: o.HoldPriority, Segments: o.Segments, NodeDetours: o.NodeDetours}
}

// hasStandby reports whether the scheme has a protecting LSP from end to end.
func (o Order) hasStandby() bool { return o.Protection.Bridged() || o.Protection.Reserved() }

// switches reports whether the service has a protecting route to be moved onto.
func (o Order) switches() bool { return o.hasStandby() || o.Protection == gmpls.Segment }
