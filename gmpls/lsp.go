package gmpls

import (
	"cmp"
	"fmt"
)

// Tunnel identifies the LSPs that carry one signal between the same two
// clients. They may share resources. It is an RSVP session (RFC 3209 §4.6.1).
type Tunnel struct {
	Tail NodeID
	ID   uint16
	// Extended makes the ID unique. It is normally the head-end's node ID.
	Extended NodeID
}

// LSPID identifies a label switched path throughout the network.
type LSPID struct {
	Tunnel   Tunnel
	Head     NodeID
	Instance uint16
}

func (id LSPID) String() string {
	return fmt.Sprintf("%v>%v tunnel %d LSP %d", id.Head, id.Tunnel.Tail, id.Tunnel.ID, id.Instance)
}

// Compare orders LSPs by head-end, tail-end, tunnel and instance.
func (id LSPID) Compare(other LSPID) int {
	a, b := id.Tunnel, other.Tunnel
	return cmp.Or(cmp.Compare(id.Head, other.Head), cmp.Compare(a.Tail, b.Tail), cmp.Compare(a.ID, b.ID),
		cmp.Compare(a.Extended, b.Extended), cmp.Compare(id.Instance, other.Instance))
}

// Direction is a direction along an LSP.
type Direction uint8

// Downstream runs from the head-end to the tail-end.
const (
	Downstream Direction = iota
	Upstream
)

// Flow is one direction of an LSP.
type Flow struct {
	LSP       LSPID
	Direction Direction
}

// Hop is one link of a route, in the direction of travel.
type Hop struct {
	From, To LinkEnd
	// Label, if set, is the only label that the hop may have.
	Label Label
}

// LSPRequest is what a head-end asks signalling to set up.
type LSPRequest struct {
	ID LSPID
	// Name is the service's.
	Name          string
	Signal        Request
	Bidirectional bool
	Route         []Hop
	// Labels are those acceptable on the first hop. The first is suggested,
	// and is the upstream label of a bidirectional LSP.
	Labels LabelSet
	// FromPort and ToPort are zero to let each end choose.
	FromPort, ToPort            ClientPort
	SetupPriority, HoldPriority Priority
	// Restorable says that the head-end will find a new route after a fault.
	Restorable bool
	// Restores is the instance of the failed LSP that this one stands in for,
	// or zero. A restoration takes over shared resources at once; any other
	// LSP waits until the one that uses them is deleted.
	Restores uint16
	// Note travels with the LSP, unread, and comes back to a head-end that has
	// restarted.
	Note string
	// Recover says that the LSP was up before a restart. It is refused unless
	// the switch still has it.
	Recover bool
}

// LSPState is how far an LSP has come at one node.
type LSPState uint8

// The states, in the order in which an LSP passes them. It may skip some.
const (
	LSPSettingUp LSPState = iota
	LSPUp
	LSPDeleting
	LSPGone
)

func (s LSPState) String() string {
	return [...]string{"setting-up", "up", "deleting", "gone"}[min(s, LSPGone)]
}

// LSPReport is what signalling tells a head-end about one of its LSPs.
type LSPReport struct {
	ID    LSPID
	State LSPState
	// FromPort and ToPort are the client ports, as far as they are known.
	FromPort, ToPort ClientPort
	// Route is the recorded one, with its labels, once the LSP is up.
	Route []Hop
	// Faults has an end of each link of the route that has failed.
	Faults []LinkEnd
	// Refusal says why the LSP is gone, unless the head-end deleted it.
	Refusal *Refusal
}

// Refusal is a node's reason for not carrying an LSP, with what a head-end
// needs to do better next time (RFC 4920).
type Refusal struct {
	// At is the node, and the link if one is at fault.
	At    LinkEnd
	Cause Cause
	// Acceptable has the labels that were free on the link, for CauseLabel.
	Acceptable LabelSet
	// Reason is a sentence for the operator.
	Reason string
}

// Cause classifies a refusal by what might get round it.
type Cause uint8

// The causes.
const (
	// CauseOther is one that no other route would mend.
	CauseOther Cause = iota
	// CauseLabel calls for another label.
	CauseLabel
	// CauseLink calls for a route that avoids the link.
	CauseLink
	// CauseNode calls for a route that avoids the node.
	CauseNode
	// CauseTransient calls for another try, as when the answer never came.
	CauseTransient
)
