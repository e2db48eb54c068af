package crossconnect

import "github.com/gmplsd/gmplsd/gmpls"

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

// BatchID tells the batches of one node apart.
type BatchID uint64

// Batch is a change that takes effect whole or not at all. An output that is
// in both lists changes its input without going dark. Removing what is absent
// and adding what is present are not errors.
type Batch struct {
	ID          BatchID
	Remove, Add []gmpls.CrossConnect
}

// Report is something that a driver learned from its switch: Synced,
// Disconnected, Applied, SignalChanged or TestReceived.
type Report interface{ report() }

// Synced gives the whole state of the switch, on first contact, after each
// Disconnected, and when it has changed unasked while no batch is unanswered.
type Synced struct {
	// Installed has the cross-connects that a driver of this kind made, now or
	// before a restart, and Foreign those that someone else made or may have.
	Installed, Foreign []gmpls.CrossConnect
	// Signals lists the inputs that have a signal. All others are dark.
	Signals []SignalChanged
}

// Disconnected says that the switch is out of reach, and that the fate of any
// unanswered batch is unknown.
type Disconnected struct{ Err error }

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
