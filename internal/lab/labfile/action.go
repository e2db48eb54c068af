package labfile

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

// Action is what a step does: one of the types in this file or in mishap.go, or Expect.
type Action interface{ action() }

// Add orders a service.
type Add struct {
	From, To *Node
	Order    service.Order
}

// Delete removes a service.
type Delete struct{ Service string }

// Change gives a service new settings, or an operator's command.
type Change struct {
	Service string
	// Command is the word of a command step, and empty for a change of keys.
	Command string
	// Amend changes the order as it then stands.
	Amend func(*service.Order) error
}

// Withdraw has a node on a service's route ask its head-end to delete it.
type Withdraw struct {
	Service string
	Node    *Node
}

// Fibres picks out fibres: both directions of each link, or only the one that
// leaves From.
type Fibres struct {
	Links []*Link
	// Port, if set, picks one pair of a bundle.
	Port gmpls.Port
	From *Node
}

// Cut cuts fibres.
type Cut struct{ Fibres }

// Repair mends fibres.
type Repair struct{ Fibres }

// Swap exchanges the fibre pairs of two ports of a node.
type Swap struct {
	Node  *Node
	Ports [2]gmpls.Port
}

// Verify has LMP test the fibres of a link.
type Verify struct{ Link *Link }

// Drain moves services off a link or a node, whichever is set, or with Undo
// lets them on again.
type Drain struct {
	Link *Link
	Node *Node
	Undo bool
}

// Crash stops a controller, and leaves its switch as it is.
type Crash struct{ Node *Node }

// Restart starts a new controller, in place of any that runs.
type Restart struct {
	Node *Node
	Disk Disk
}

// Disk is what a restarted controller finds on its disk.
type Disk string

// The zero value is DiskKept.
const (
	DiskKept Disk = ""
	DiskLost Disk = "lost"
	// DiskOld is the copy that the node's last Backup made.
	DiskOld Disk = "old"
)

// Backup keeps a copy of a node's disk, in place of any earlier one.
type Backup struct{ Node *Node }

// Power turns a controller and its switch off or on.
type Power struct {
	Node *Node
	On   bool
}

// Isolate takes a node off the control network, or with Undo puts it back.
type Isolate struct {
	Node *Node
	Undo bool
}

// ControlLoss is the share of control packets that are lost from now on.
type ControlLoss float64

// Refuse has a switch reject every new cross-connect, or with Undo ends that.
type Refuse struct {
	Node *Node
	Undo bool
}

// Together does several things to the network at one instant.
type Together []Action

// Wait lets time pass.
type Wait time.Duration

// Snapshot records the state of the network under a name.
type Snapshot string

// End names the snapshot that is always taken last.
const End Snapshot = "end"

// Note is a remark for the timeline.
type Note string

func (Add) action()         {}
func (Delete) action()      {}
func (Change) action()      {}
func (Withdraw) action()    {}
func (Cut) action()         {}
func (Repair) action()      {}
func (Swap) action()        {}
func (Verify) action()      {}
func (Drain) action()       {}
func (Crash) action()       {}
func (Restart) action()     {}
func (Backup) action()      {}
func (Power) action()       {}
func (Isolate) action()     {}
func (ControlLoss) action() {}
func (Refuse) action()      {}
func (Together) action()    {}
func (Wait) action()        {}
func (Snapshot) action()    {}
func (Note) action()        {}
func (Expect) action()      {}
