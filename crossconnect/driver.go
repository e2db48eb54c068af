package crossconnect

import (
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Driver controls one switch. Its methods are called on the node's loop and
// must not block. It grows by optional interfaces, such as TestSender.
type Driver interface {
	// Start makes contact with the switch. From then on the driver passes what
	// it learns to report, one at a time and in order, beginning with Synced
	// or, if the switch is out of reach, Disconnected. It never calls report from within one of its own methods.
	Start(report func(Report))
	// Apply sends a batch to the switch. Each is answered by one Applied, unless
	// Disconnected comes first or has come. Batches that change different outputs
	// may be answered in any order.
	Apply(Batch)
}

// TestSender is a Driver whose switch can send LMP Test messages through its
// fibres (RFC 4204 §5), and reports those that arrive as TestReceived.
type TestSender interface {
	SendTest(port gmpls.Port, message []byte)
}

// BridgeLimiter is a Driver whose switch cannot always feed two outputs from one
// input, as a mirror sends a beam only one way. Any other Driver can.
type BridgeLimiter interface {
	// CannotBridge reports whether a cross-connect must be the only one from its
	// input. A batch may still remove one such and add another in its place.
	CannotBridge(gmpls.CrossConnect) bool
}

// Meter is a Driver whose switch measures what arrives.
type Meter interface {
	// Measure reads the meters of a line port or of a channel there, such as the
	// input of a cross-connect. It returns false if the switch has none for the
	// input, or is out of reach.
	Measure(input gmpls.Endpoint) (Measurement, bool)
}

// Measurement is what the meters show of one input.
type Measurement struct {
	// DBm is the optical power: for a whole port, that of all its signals.
	DBm float64
	// ErrorRatio is the present bit error ratio, or zero in the dark.
	ErrorRatio float64
	// Errors counts errored bits. It may start again when the signal does.
	Errors uint64
	// PowerOnly is set if the switch cannot count errors there, as one that is
	// transparent to light cannot.
	PowerOnly bool
}

// SectionMonitor is a Driver whose switch watches the fibre of each line port,
// whatever is cross-connected there.
type SectionMonitor interface {
	// WatchSection has the driver call changed, on the node's loop and never from
	// within one of its own methods, with the present state of the port and then
	// with each new one. The watch ends with Disconnected, or with the next watch.
	WatchSection(port gmpls.Port, changed func(Section))
}

// Section is the state of the fibre that comes in by a line port.
type Section struct {
	// Degraded is set if even the best that arrives has too many errors.
	Degraded bool
	// Received is the trail trace that arrives, and Expected the one that the port
	// was told to expect, perhaps before a restart. Either may be empty.
	Received, Expected string
}

// Tracer is a SectionMonitor whose TDM ports have trail traces (RFC 4207 §4).
type Tracer interface {
	SectionMonitor
	// SetTraces has a port send one trace and, unless expected is empty, block
	// all that arrives with another than that.
	SetTraces(port gmpls.Port, sent, expected string)
}

// BatchID tells the batches of one node apart.
type BatchID uint64

// Batch is a change that takes effect whole or not at all. An output that is
// in both lists changes its input without going dark. Removing what is absent
// and adding what is present are not errors.
type Batch struct {
	ID          BatchID
	Remove, Add []gmpls.CrossConnect
	// Adopt has cross-connects that were reported as Foreign or Unproven, and
	// that an LSP of this node has since been recovered onto. They are ours from
	// now on, and the driver may mark them so if that does not interrupt them.
	Adopt []gmpls.CrossConnect
}

// Report is something that a driver learned from its switch: Synced,
// Disconnected, Applied, Ready, SignalChanged or TestReceived.
type Report interface{ report() }

// Synced gives the whole state of the switch, on first contact, after each
// Disconnected, and when it has changed unasked while no batch is unanswered.
type Synced struct {
	// Installed has the cross-connects that a driver of this kind made, now or
	// before a restart, and Foreign those that someone else made or may have.
	Installed, Foreign []gmpls.CrossConnect
	// Signals lists the inputs that have a signal, or may have. All others are dark.
	Signals []SignalChanged
	// Unproven has those of Installed whose mark does not name this node. They
	// are removed only after an LSP has claimed them.
	Unproven []gmpls.CrossConnect
	// Unmarked has those of Foreign of which the switch cannot say who made them.
	// After a restart they wait for their LSPs as ours do, but are never removed
	// for want of one.
	Unmarked []gmpls.CrossConnect
	// OtherOwners names the other nodes that have cross-connects among Foreign.
	OtherOwners []string
}

// Disconnected says that the switch is out of reach, and that the fate of any
// unanswered batch is unknown.
type Disconnected struct{ Err error }

// WrongSwitchError is the Err of Disconnected for a switch that has the
// cross-connects of other nodes, and none of ours. Nothing is written to it.
type WrongSwitchError struct{ Owners []string }

func (e *WrongSwitchError) Error() string {
	return "it is the switch of node " + strings.Join(e.Owners, " and ")
}

// Unlisted stands, in a SignalChanged, for every input of a port that has no
// signal reported for itself. It is SignalUnknown while the switch does not
// monitor them one by one and the port is not dark, and else SignalFail.
var Unlisted = gmpls.Resource{Container: "unlisted"}

// Applied says that the switch now holds a batch or, with Err, that it refused
// the batch and changed nothing.
type Applied struct {
	Batch BatchID
	Err   error
}

// SignalChanged gives the condition of what arrives at an input of a line,
// whether or not it is cross-connected. For a whole port it says whether
// anything arrives at all, be it only a supervisory channel; the signal of a
// port that is switched whole is reported as gmpls.WholeFibre.
type SignalChanged struct {
	Input     gmpls.Endpoint
	Condition gmpls.Condition
	// Degraded is set for a signal that arrives, but with too many errors.
	Degraded bool
}

// TestReceived carries an LMP Test message that came in through a fibre.
type TestReceived struct {
	Port    gmpls.Port
	Message []byte
}

func (Synced) report()        {}
func (Disconnected) report()  {}
func (Applied) report()       {}
func (SignalChanged) report() {}
func (TestReceived) report()  {}
