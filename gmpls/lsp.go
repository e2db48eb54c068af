package gmpls

import (
	"cmp"
	"fmt"
	"time"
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
	// Label, if set, is the only label that the hop may have. UpstreamLabel is
	// set where the other direction has a different one.
	Label, UpstreamLabel Label
}

// Open reports whether the hop names only its two nodes. The first of them
// finds the way, through another area or layer (RFC 5152, RFC 4206).
func (h Hop) Open() bool { return h.From.Link == 0 }

// Has reports whether the link end is one of the hop's. After a restart, the far
// end of a link may be known only by its node.
func (h Hop) Has(end LinkEnd) bool {
	return end == h.From || end == h.To || !h.Open() && h.To.Link == 0 && end.Node == h.To.Node
}

// LSPRequest is what a head-end asks signalling to set up.
type LSPRequest struct {
	ID LSPID
	// Name is the service's.
	Name          string
	Signal        Request
	Bidirectional bool
	Route         []Hop
	Avoid         Exclusions
	// Labels are those acceptable on the first hop, for a signal that keeps its
	// label. The first is suggested, and is the upstream label of a
	// bidirectional LSP.
	Labels LabelSet
	// FromPort and ToPort are zero to let each end choose.
	FromPort, ToPort            ClientPort
	SetupPriority, HoldPriority Priority
	// Spare is the least holding priority that the LSP leaves alone, whatever
	// its setup priority would allow. At 7 it preempts nothing.
	Spare Priority
	// ExtraTraffic lets the LSP borrow what is reserved for protection.
	ExtraTraffic bool
	// Reach, if not zero, is the most delay that the open hops may add.
	Reach time.Duration
	// Provides is set if the LSP is to be a link.
	Provides   LinkRole
	Protection Protection
	Settings   LSPSettings
	// Wraps counts the times that the tunnel's instances have wrapped round, so
	// that it and the instance give the LSP's age among those of its tunnel.
	Wraps uint16
	// TailName is what the order calls the tail-end, which checks it.
	TailName string
	// Recover says that the LSP was up before a restart, on the labels that its
	// route gives. It is refused unless the switch still has it.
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
	// SRLGs are those that the nodes recorded (RFC 8001).
	SRLGs []SRLG
	// Faults has the links of the route, or of a detour, that have failed.
	Faults []Fault
	// Busy is set while another LSP uses any of a secondary one's resources.
	Busy bool
	// Leave has the links, and the nodes with no link, that are to be taken out
	// of service (RFC 5817), and Stay those that have been returned to service.
	// Each is reported once.
	Leave, Stay []LinkEnd
	// Selected says, for each direction of a bridged LSP, whether the receiving
	// end takes its signal from it. Dark says whether the receiving end of any LSP
	// misses the signal.
	Selected, Dark [2]bool
	// HadLight is set once the head-end's own receiver has seen the LSP's signal.
	HadLight bool
	// Tunable is set, once the LSP is up, if both ends control their client's laser.
	Tunable bool
	// Degraded has the links on which the signal arrives, but with errors.
	Degraded []LinkEnd
	// Alarms are what the nodes along the LSP have raised (RFC 4783).
	Alarms []Alarm
	// Detours are those that are up, in any area, and LostDetours counts those
	// that should be and are not. Mended has the ones that this node has added.
	Detours, Mended []Detour
	LostDetours     int
	// Refusal says why the LSP is gone, unless the head-end deleted it.
	Refusal *Refusal
	// Lingers is set if it is gone here, but the next node may have it yet.
	Lingers bool
}

// Fault is a link on which an LSP has no signal, or can have none.
type Fault struct {
	// At is zero if a receiver has lost the signal, and no link is known to be the cause.
	At LinkEnd
	// Way is zero unless the fault was seen by a detour.
	Way Way
	// Cuts says which directions of the LSP it concerns.
	Cuts [2]bool
	// Taken is set if the link is sound, but the resources that a secondary LSP
	// shares there are in use (RFC 9270 §5.5).
	Taken bool
	// Spared is set if the link is a bundle, of which another fibre is sound.
	Spared bool
}

// On reports whether the fault lies on the hop or, if it is not localised, may do so.
func (f Fault) On(hop Hop) bool {
	return f.At == LinkEnd{} || hop.Has(f.At) && (f.Way == 0 || (f.Way == Leaving) == (hop.From == f.At))
}

// Way says how a route passes a link end.
type Way uint8

// The ways, as seen from the end's node.
const (
	Entering Way = iota + 1
	Leaving
)

// Alarm is a node's word that something is wrong with an LSP.
type Alarm struct {
	At LinkEnd
	// Interrupts is set if the signal is lost, and not merely degraded.
	Interrupts bool
	Text       string
	Since      time.Time
}

// Refusal is a node's reason for not carrying an LSP, with what a head-end
// needs to do better next time (RFC 4920).
type Refusal struct {
	// At is the node, and the link if one is at fault.
	At    LinkEnd
	Cause Cause
	// Acceptable has the labels that were free on the link, for CauseLabel.
	Acceptable LabelSet
	// Tried has what a border node found to be unusable, before it gave up.
	Tried Exclusions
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
	// CausePreempted says that a more important LSP took its resources.
	CausePreempted
	// CauseWithdrawn says that the node asked for the LSP to be deleted.
	CauseWithdrawn
)
