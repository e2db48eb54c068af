package device

import (
	"time"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
)

// Model translates between cross-connects and the data of one kind of device.
// It does no I/O and keeps no state, since several goroutines call it.
type Model interface {
	// Layout says where the device keeps what the driver needs.
	Layout() Layout
	// Connections reads the cross-connects from the Connections subtree.
	Connections(tree *datatree.Node) []Connection
	// Create configures a cross-connect in the tree, in a list entry of its own
	// that Connections will find to be ours, and returns that entry. The entry
	// is sent whole, so it must have nothing of an old one with the same key.
	Create(tree *datatree.Node, x gmpls.CrossConnect) (*datatree.Node, error)
	// Signals reads the line inputs that have a signal from the Signals
	// subtrees. It is given its last answer, for hysteresis.
	Signals(tree *datatree.Node, before Signals) Signals
}

// PowerModel is a Model whose Signals subtrees also give optical power.
type PowerModel interface {
	Readings(tree *datatree.Node) []Reading
}

// HealthModel is a Model whose Signals subtrees also tell how good a signal is.
// A driver for it is a crossconnect.SectionMonitor.
type HealthModel interface {
	// Health is given its last answer, for hysteresis.
	Health(tree *datatree.Node, before Health) Health
}

// TraceModel is a HealthModel with trail traces. A driver for it is a
// crossconnect.Tracer.
type TraceModel interface {
	HealthModel
	// SetTraces configures a port in the tree, and returns the list entry to send.
	SetTraces(tree *datatree.Node, port gmpls.Port, sent, expected string) (*datatree.Node, error)
}

// Layout is the part of a device's data that a Model uses.
type Layout struct {
	Schema *datatree.Schema
	// Connections have the cross-connects. A device must have their modules.
	Connections []Subtree
	// Signals have the alarms. Any whose module a device lacks is left out.
	Signals []Subtree
	// Extras add to Signals what a device may lack or refuse, with no harm done.
	Extras []Subtree
	// Metered is set for a PowerModel whose Signals do have optical power. A
	// driver for it is a crossconnect.Meter.
	Metered bool
	// KeyedByInput is set if a list has room for only one cross-connect from
	// each input, so that there can be no bridge.
	KeyedByInput bool
	// SwitchTime is how long to wait after a Set, for a device whose data does
	// not show when it has switched.
	SwitchTime time.Duration
}

// Subtree is a path without keys, such as "a/b", and the module that has it.
type Subtree struct{ Module, Path string }

// Connection is a cross-connect as a device lists it. An entry whose state
// differs from its configuration is two Connections.
type Connection struct {
	gmpls.CrossConnect
	// Entry is the list entry to delete in order to remove it.
	Entry *datatree.Node
	// Ours is set if its mark says that a driver of this kind made it, and Owner
	// is the text in the mark, if any, that says for which node.
	Ours  bool
	Owner string
	// Blank is set if the entry has room for a mark and shows none. Not every
	// device gives back what was written there.
	Blank bool
	// Unmarked is set if the device cannot say who made it. The driver then
	// takes as ours what its own batches have named.
	Unmarked bool
	// Configured is set if it is in the configuration, and Switched if it is in
	// the state.
	Configured, Switched bool
	// Down is set if the state says that it is not working. That holds up the
	// confirmation of a new cross-connect, but an old one stays installed.
	Down bool
}

// Reading is the optical power at one side of a port, or of a channel there.
type Reading struct {
	At     gmpls.Endpoint
	Facing gmpls.Facing
	DBm    float64
}

// PowerMeter is a crossconnect.Driver that can tell optical power.
type PowerMeter interface {
	// Readings returns the latest readings, sorted, or none while the switch is
	// out of reach. It does not block, and any goroutine may call it.
	Readings() []Reading
}
