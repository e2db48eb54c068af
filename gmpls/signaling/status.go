package signaling

import (
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// LSPStatus describes this node's part in an LSP.
type LSPStatus struct {
	ID gmpls.LSPID
	// Name is the service's, made fit to show.
	Name    string
	State   gmpls.LSPState
	Traffic technology.Traffic
	// Protects is set on a detour, to the LSP that it protects.
	Protects   gmpls.LSPID
	Scheme     gmpls.Scheme
	Protecting bool
	Tenure     gmpls.Tenure
	Admin      rsvp.AdminStatus
	// Selected says, where this node selects, which directions it takes from the LSP.
	Selected                    [2]bool
	Bidirectional               bool
	SetupPriority, HoldPriority gmpls.Priority
	// In faces the head-end, and Out the tail-end.
	In, Out SideStatus
	// Requested is the explicit route from this node on, and Recorded the route
	// that the LSP took, from end to end, as far as it is known.
	Requested, Recorded rsvp.Route
}

// SideStatus is where an LSP enters or leaves the node.
type SideStatus struct {
	Port gmpls.Port
	// The rest is zero on a client port.
	Neighbour            gmpls.NodeID
	Label, UpstreamLabel gmpls.Label
	Failed               bool
}

// LSP returns the status of an LSP, if it passes this node.
func (e *Engine) LSP(id gmpls.LSPID) (LSPStatus, bool) {
	l := e.lsps[id]
	if l == nil {
		return e.unrecoveredStatus(id)
	}
	return l.status(), true
}

func (l *lsp) status() LSPStatus {
	e, attribute := l.engine, l.attribute()
	status := LSPStatus{
		ID: l.id, Name: printable(attribute.Name), State: l.state(), Traffic: l.traffic, Bidirectional: l.bidirectional,
		SetupPriority: attribute.Setup, HoldPriority: attribute.Holding, In: l.in.status(), Out: l.out.status(),
		Requested: l.path.Explicit, Recorded: fromTheHeadEnd(l.path.Recorded),
	}
	status.Protects, status.Scheme, status.Protecting = l.own.protected, schemeOf(l.path), l.protects()
	status.Tenure, status.Admin = l.tenure(), l.path.AdminStatus
	if s := l.selector; s != nil {
		status.Selected = [2]bool{s.choices[0].current == l, s.choices[1].current == l}
	}
	if !l.isTail() && l.out.link != nil {
		status.Recorded = slices.Concat(status.Recorded, rsvp.Route{rsvp.LinkSubobject(e.end(l.out.link))}, l.ownSRLGs())
	}
	if l.resv != nil {
		status.Recorded = append(status.Recorded, l.resv.recorded...)
	}
	return status
}

// Name returns just that part of an LSP's status.
func (e *Engine) Name(id gmpls.LSPID) string {
	if l := e.lsps[id]; l != nil {
		return printable(l.attribute().Name)
	}
	return ""
}

// fromTheHeadEnd turns round what a Path has recorded. Labels and SRLGs stay
// behind the step that they describe (RFC 3209 §4.4.3, RFC 8001 §5.1).
func fromTheHeadEnd(recorded rsvp.Route) rsvp.Route {
	route, end := make(rsvp.Route, 0, len(recorded)), len(recorded)
	for i, s := range slices.Backward(recorded) {
		if i == 0 || s.Type != rsvp.SubobjectLabel && s.Type != rsvp.SubobjectSRLG {
			route, end = append(route, recorded[i:end]...), i
		}
	}
	return route
}

func (l *lsp) state() gmpls.LSPState {
	switch {
	case l.deleting():
		return gmpls.LSPDeleting
	case l.up:
		return gmpls.LSPUp
	default:
		return gmpls.LSPSettingUp
	}
}

func (s *side) status() SideStatus {
	if s.link == nil {
		return SideStatus{Port: s.client.Port()}
	}
	return SideStatus{
		Port: s.link.Port, Neighbour: s.link.Neighbour, Failed: s.told.Cuts != [2]bool{},
		Label: s.labels[gmpls.Downstream], UpstreamLabel: s.labels[gmpls.Upstream],
	}
}

func (l *lsp) changed() {
	if l.engine.lspChanged != nil {
		l.engine.lspChanged(l.id)
	}
}

// LSPsOn counts the LSPs that a data link carries.
func (e *Engine) LSPsOn(id gmpls.InterfaceID) int {
	for _, link := range e.links {
		if link.ID == id {
			return len(link.lsps)
		}
	}
	return 0
}

// NeighbourUp reports whether a neighbour's Hellos arrive.
func (e *Engine) NeighbourUp(id gmpls.NodeID) bool { return e.transport.Neighbour(id).Up }

// Counters count messages since the engine was made.
type Counters struct {
	Sent, Received map[rsvp.MessageType]uint64
	Retransmitted  uint64
	// Malformed messages could not be read, and Unsendable ones not written.
	Malformed, Unsendable uint64
	// Ignored messages were sound, but late or from the wrong node.
	Ignored uint64
}

// Counters returns a copy of the counters.
func (e *Engine) Counters() Counters {
	c := e.transport.Counters
	return Counters{
		Sent: maps.Clone(c.Sent), Received: maps.Clone(c.Received), Retransmitted: c.Retransmitted,
		Malformed: c.Malformed, Unsendable: c.Unsendable, Ignored: e.ignored,
	}
}
