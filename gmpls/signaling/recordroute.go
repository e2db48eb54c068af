package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// records reports whether the LSP's route is recorded (RFC 3209 §4.4.3).
func (l *lsp) records() bool { return l.head != nil || len(l.path.Recorded) > 0 }

// recordedUpstream puts the incoming link, and its labels if they are wanted,
// ahead of what the nodes downstream recorded (RFC 3473 §5.2.1).
func (l *lsp) recordedUpstream() rsvp.Route {
	if !l.records() {
		return nil
	}
	route := append(make(rsvp.Route, 0, 4+len(l.resv.recorded)), rsvp.LinkSubobject(l.engine.end(l.in.link)))
	route = append(route, l.ownSRLGs()...)
	if l.attribute().Flags&rsvp.LabelRecordingDesired != 0 {
		route = l.appendLabels(route, l.in.labels[gmpls.Downstream], l.in.labels[gmpls.Upstream])
	}
	return append(route, l.resv.recorded...)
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
// A hop's From has no link: nodes record the one that the LSP comes in by.
func (l *lsp) recorded() (hops []gmpls.Hop, client gmpls.ClientPort) {
	from := l.engine.id
	for _, s := range l.resv.recorded {
		port, isClient := s.Link.ClientPort()
		switch {
		case s.Type == rsvp.SubobjectLabel && !s.Upstream && len(hops) > 0:
			hops[len(hops)-1].Label = s.Label.Value
		case s.Type == rsvp.SubobjectLabel && len(hops) > 0:
			hops[len(hops)-1].UpstreamLabel = s.Label.Value
		case isClient:
			client = port
		case s.Type != rsvp.SubobjectLabel && s.Node != from && s.Node != 0:
			hops = append(hops, gmpls.Hop{From: gmpls.LinkEnd{Node: from}, To: s.LinkEnd()})
			from = s.Node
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
		if i == len(l.onward)-1 && s == rsvp.NodeSubobject(l.id.Tunnel.Tail) && client != 0 {
			s = rsvp.LinkSubobject(gmpls.LinkEnd{Node: s.Node, Link: client.LinkID()})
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
