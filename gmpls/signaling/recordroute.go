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
	route := make(rsvp.Route, 1, 3+len(l.resv.recorded))
	route[0] = rsvp.LinkSubobject(l.engine.end(l.in.link))
	if l.attribute().Flags&rsvp.LabelRecordingDesired != 0 {
		route = appendLabels(route, l.in.labels[gmpls.Downstream], l.in.labels[gmpls.Upstream], l.bidirectional())
	}
	return append(route, l.resv.recorded...)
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
	tail := l.id.Tunnel.Tail
	if l.resv == nil || len(l.onward) == 0 || l.onward[len(l.onward)-1] != rsvp.NodeSubobject(tail) {
		return l.onward
	}
	route := slices.Clone(l.onward)
	if _, client := l.recorded(); client != 0 {
		route[len(route)-1] = rsvp.LinkSubobject(gmpls.LinkEnd{Node: tail, Link: client.LinkID()})
	}
	return route
}
