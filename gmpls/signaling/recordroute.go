package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// records reports whether the LSP's route is recorded (RFC 3209 §4.4.3).
func (l *lsp) records() bool { return l.head != nil || len(l.path.Recorded) > 0 }

// recordedUpstream puts this node ahead of what those downstream recorded. The
// outgoing link is there too if the head-end may not know it (RFC 4990 §6.2).
func (l *lsp) recordedUpstream() rsvp.Route {
	if !l.records() {
		return nil
	}
	route := slices.Insert(l.recordedEntry(), 1, l.ownSRLGs()...)
	if l.out.signalled() && (l.own.cover != 0 || l.path.LSPAttributes.Flags&rsvp.BoundaryRerouting != 0) {
		route = append(route, rsvp.LinkSubobject(l.engine.end(l.out.link)))
	}
	return append(route, l.resv.recorded...)
}

// recordedEntry has the incoming link, and its labels if they are wanted
// (RFC 3473 §5.2.1).
func (l *lsp) recordedEntry() rsvp.Route {
	route := append(make(rsvp.Route, 0, 4+len(l.resv.recorded)), rsvp.LinkSubobject(l.engine.end(l.in.link)))
	if l.attribute().Flags&rsvp.LabelRecordingDesired != 0 {
		route = l.appendLabels(route, l.in.labels[gmpls.Downstream], l.in.labels[gmpls.Upstream])
	}
	return route
}

// ownSRLGs records the risks of the outgoing link, if they are asked for
// (RFC 8001 §5.1).
func (l *lsp) ownSRLGs() rsvp.Route {
	if !l.out.signalled() || len(l.out.link.SRLGs) == 0 || l.path.LSPAttributes.Flags&rsvp.SRLGCollection == 0 {
		return nil
	}
	return rsvp.SRLGSubobjects(l.out.link.SRLGs, false)
}

// recordedSRLGs returns the risks from this node to the tail-end, in order.
func (l *lsp) recordedSRLGs() []gmpls.SRLG {
	var srlgs []gmpls.SRLG
	for _, s := range slices.Concat(l.ownSRLGs(), l.resv.recorded) {
		if s.Type == rsvp.SubobjectSRLG {
			srlgs = append(srlgs, s.SRLGs()...)
		}
	}
	slices.Sort(srlgs)
	return slices.Compact(srlgs)
}

// recorded reads the route from this node to the tail-end out of the Resv, with
// each hop's downstream label, and the tail-end's client port (RFC 4003 §2.2).
func (l *lsp) recorded() (hops []gmpls.Hop, client gmpls.ClientPort) {
	return readRecorded(l.engine.end(l.out.link), l.resv.recorded)
}

// readRecorded leaves a hop's From without a link if its node recorded only the
// one that the LSP comes in by.
func readRecorded(from gmpls.LinkEnd, recorded rsvp.Route) (hops []gmpls.Hop, client gmpls.ClientPort) {
	for _, s := range recorded {
		port, isClient := s.Link.ClientPort()
		switch {
		case s.Type == rsvp.SubobjectLabel && !s.Upstream && len(hops) > 0:
			hops[len(hops)-1].Label = s.Label.Value
		case s.Type == rsvp.SubobjectLabel && len(hops) > 0:
			hops[len(hops)-1].UpstreamLabel = s.Label.Value
		case isClient:
			client = port
		case s.Type == rsvp.SubobjectLabel || s.Node == 0:
		case s.Node == from.Node:
			from = s.LinkEnd()
		default:
			hops, from = append(hops, gmpls.Hop{From: from, To: s.LinkEnd()}), gmpls.LinkEnd{Node: s.Node}
		}
	}
	return hops, client
}

// routeAsRecorded returns the onward route with what the Resv told of it, so
// that a node which has lost everything can set the LSP up as it was.
func (l *lsp) routeAsRecorded() rsvp.Route {
	if l.resv == nil {
		return l.onward
	}
	hops, client := l.recorded()
	var route rsvp.Route
	for i, s := range l.onward {
		if i == len(l.onward)-1 && client != 0 {
			s = l.withClientPort(s, client)
		}
		route = append(route, s)
		hop := slices.IndexFunc(hops, func(hop gmpls.Hop) bool { return hop.From.Node == s.Node })
		unlabelled := i+1 < len(l.onward) && l.onward[i+1].Type != rsvp.SubobjectLabel
		// Only our own routes are sure to name outgoing links.
		if hop >= 0 && unlabelled && s.Type == rsvp.SubobjectUnnumbered && l.own.present && !l.traffic.Continuous() {
			route = l.appendLabels(route, hops[hop].Label, hops[hop].UpstreamLabel)
		}
	}
	return route
}

// withClientPort turns a subobject that names only the tail-end into egress control.
func (l *lsp) withClientPort(s rsvp.Subobject, client gmpls.ClientPort) rsvp.Subobject {
	if s.Type == rsvp.SubobjectIPv4 && s.Node == l.id.Tunnel.Tail {
		s.Type, s.PrefixLength, s.Link = rsvp.SubobjectUnnumbered, 0, client.LinkID()
	}
	return s
}
