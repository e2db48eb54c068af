package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// tenure reads from the PROTECTION object how the LSP has its resources
// (RFC 4872 §14.1).
func (l *lsp) tenure() gmpls.Tenure {
	switch p := l.path.Protection; {
	case p == nil:
		return gmpls.Owned
	case p.Secondary:
		return gmpls.Standby
	case p.Protecting && schemeOf(l.path).Reserved():
		return gmpls.Activated
	case p.Link&gmpls.ExtraTraffic != 0:
		return gmpls.Borrowed
	}
	return gmpls.Owned
}

// sharesWith reports whether the two LSPs may hold one resource at once. At
// least one of them is then not using it.
func (l *lsp) sharesWith(other *lsp) bool {
	mine, theirs := l.tenure(), other.tenure()
	switch {
	case mine == gmpls.Owned || theirs == gmpls.Owned || mine != gmpls.Standby && theirs != gmpls.Standby:
		return false
	case mine != gmpls.Standby || theirs == gmpls.Borrowed:
		return true
	case l.own.group != "" || other.own.group != "":
		return l.own.group == other.own.group && l.id.Head == other.id.Head && l.id.Tunnel.Tail == other.id.Tunnel.Tail
	}
	return !l.failsWith(other)
}

// failsWith reports whether one fault could hit the working routes of both
// secondary LSPs: a link, a transit node or a shared risk (RFC 4872 §15.4).
func (l *lsp) failsWith(other *lsp) bool {
	if len(l.path.Primary) == 0 || len(other.path.Primary) == 0 {
		return true
	}
	for _, a := range l.path.Primary {
		for _, b := range other.path.Primary {
			if a.Node == b.Node && (a.Link == b.Link && a.Link != 0 || !l.endsAt(a.Node) && !other.endsAt(a.Node)) {
				return true
			}
		}
	}
	theirs := nodeHops(other.path.Primary)
	return slices.ContainsFunc(nodeHops(l.path.Primary), func(hop [2]gmpls.NodeID) bool { return slices.Contains(theirs, hop) }) ||
		slices.ContainsFunc(l.own.risks, func(risk gmpls.SRLG) bool { return slices.Contains(other.own.risks, risk) })
}

// nodeHops returns the hops that a route gives by their nodes alone, the lower
// first. Two routes with such a hop in common may have the same link there.
func nodeHops(route rsvp.Route) (hops [][2]gmpls.NodeID) {
	for i := 1; i < len(route); i++ {
		if a, b := route[i-1], route[i]; a.Type == rsvp.SubobjectIPv4 && b.Type == rsvp.SubobjectIPv4 {
			hops = append(hops, [2]gmpls.NodeID{min(a.Node, b.Node), max(a.Node, b.Node)})
		}
	}
	return hops
}

func (l *lsp) endsAt(node gmpls.NodeID) bool { return node == l.id.Head || node == l.id.Tunnel.Tail }

// outranks reports whether the LSP, once activated, may have a resource that
// the other is using.
func (l *lsp) outranks(other *lsp) bool {
	return other.tenure() == gmpls.Borrowed ||
		other.tenure() == gmpls.Activated && (other.own.Dispensable || l.attribute().Setup < other.attribute().Holding)
}

// rivals says whether those that a secondary LSP shares with have got to a side
// first: any of them, and any that would not give way (RFC 9270 §5.5).
func (l *lsp) rivals(s *side) (busy, taken bool) {
	if l.tenure() != gmpls.Standby {
		return false, false
	}
	for _, direction := range l.directions() {
		for _, other := range l.holders(s, direction, s.labels[direction]) {
			if other.tenure() == gmpls.Activated {
				busy, taken = true, taken || !l.outranks(other)
			}
		}
	}
	return busy, taken
}

// reviewSharing has the secondary LSPs on the same links looked at again.
func (l *lsp) reviewSharing() {
	if l.tenure() >= gmpls.Standby {
		for _, s := range l.links() {
			s.link.review()
		}
	}
}

// changeTenure activates a secondary LSP, or puts it back on standby. It goes
// through setup again on the labels that it has, so that whoever used them has
// left the hardware of each node before its signal can flow (RFC 4872 §9.3).
func (l *lsp) changeTenure() *refusal {
	l.release()
	l.pathOut.Withdraw()
	l.resvOut.Withdraw()
	l.resv, l.begun, l.up, l.resvDue, l.recovering, l.adopted = nil, false, false, false, false, false
	l.force, l.untried = force{}, nil
	l.stopWatching()
	l.reviewSharing()
	for _, direction := range l.directions() {
		for _, s := range l.links() {
			if l.check(s, direction, s.labels[direction]) != nil {
				return refuse(rsvp.LSPAdmissionFailure, s.link, "the shared resources on %s are in use", s.link.Port)
			}
		}
	}
	return l.seize()
}
