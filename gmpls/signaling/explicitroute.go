package signaling

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// step is what an explicit route asks of this node.
type step struct {
	// links are the data links to choose from. There are none at the tail-end,
	// where client is the port that egress control names, if any.
	links  []*dataLink
	client gmpls.ClientPort
	// labels has the one that each direction must take, if the route says.
	labels [2]gmpls.Label
	// onward is the route to pass on.
	onward rsvp.Route
	// adjoins is the node to which a new adjacency may be made, if no link has room.
	adjoins gmpls.NodeID
}

// explicitRoute writes a route as each node's outgoing link, which is the form
// that labels can follow (RFC 3473 §5.1.1), and ends it at the tail-end's client
// port if there is one (RFC 4003 §2.1). The far end of an open hop is loose.
func (l *lsp) explicitRoute(hops []gmpls.Hop, client gmpls.ClientPort) rsvp.Route {
	var route rsvp.Route
	for i, hop := range hops {
		last, end := i == len(hops)-1, rsvp.NodeSubobject(hop.To.Node)
		if last && client != 0 {
			end = rsvp.LinkSubobject(gmpls.LinkEnd{Node: hop.To.Node, Link: client.LinkID()})
		}
		if end.Loose = hop.Open(); hop.Open() {
			route = append(route, rsvp.NodeSubobject(hop.From.Node))
		} else {
			route = l.appendLabels(append(route, rsvp.LinkSubobject(hop.From)), hop.Label, hop.UpstreamLabel)
		}
		if last || hop.Open() {
			route = append(route, end)
		}
	}
	return route
}

// maxRouteLabel is the longest label that a subobject can hold.
const maxRouteLabel = 248

// appendLabels adds a link's labels, if it has any. No upstream label means the
// same as the downstream one.
func (l *lsp) appendLabels(route rsvp.Route, downstream, upstream gmpls.Label) rsvp.Route {
	if downstream == "" || len(downstream) > maxRouteLabel {
		return route
	}
	route = append(route, rsvp.LabelSubobject(l.wire(downstream), false))
	if l.bidirectional {
		route = append(route, rsvp.LabelSubobject(l.wire(cmp.Or(upstream, downstream)), true))
	}
	return route
}

// names reports whether a subobject names the node or one of its links.
func names(s rsvp.Subobject, node gmpls.NodeID) bool {
	if s.Type == rsvp.SubobjectIPv4 {
		return (s.Node^node)>>(32-min(s.PrefixLength, 32)) == 0
	}
	return s.Type == rsvp.SubobjectUnnumbered && s.Node == node
}

func (e *Engine) isHere(s rsvp.Subobject) bool { return names(e.unnumbered(s), e.id) }

// nextStep selects the next hop as RFC 3209 §4.3.4.1 does. A route may name a
// link by either of its ends.
func (l *lsp) nextStep(route rsvp.Route) (step, *refusal) {
	e := l.engine
	if len(route) > 0 && !e.isHere(route[0]) && !route[0].Loose {
		if route[0].Type == rsvp.SubobjectLabel { // RFC 3473 §5.1.1
			return step{}, refuse(rsvp.BadStrictNode, nil, "the explicit route begins with a label")
		}
		return step{}, refuse(rsvp.BadInitialSubobject, nil, "the explicit route does not begin at this node")
	}
	s, r := l.consumeOwn(route)
	switch {
	case r != nil:
		return step{}, r
	case l.id.Tunnel.Tail != e.id:
		return l.stepToNeighbour(s)
	case len(s.onward) > 0 || len(s.links) > 0:
		return step{}, refuse(rsvp.BadExplicitRoute, nil, "the explicit route goes on past the tail-end")
	case s.labels != [2]gmpls.Label{}: // RFC 4003 §2.1
		return step{}, refuse(rsvp.BadExplicitRoute, nil, "client port %v takes no label", s.client)
	}
	return s, nil
}

// consumeOwn reads the subobjects that belong to this node.
func (l *lsp) consumeOwn(route rsvp.Route) (step, *refusal) {
	e := l.engine
	var s step
	for len(route) > 0 && e.isHere(route[0]) {
		own := e.unnumbered(route[0])
		labels, rest, r := l.labelsAfter(route)
		if r != nil {
			return step{}, r
		}
		route = rest
		client, isClient := own.Link.ClientPort()
		switch {
		case own.Type == rsvp.SubobjectIPv4 && labels != [2]gmpls.Label{}:
			return step{}, refuse(rsvp.BadExplicitRoute, nil, "a label in the explicit route follows no link")
		case own.Type == rsvp.SubobjectIPv4 || l.in.signalled() && own.Link == l.in.link.Link:
			// The node itself, or the link that the Path came by.
		case isClient:
			s.client, s.labels = client, labels
		default:
			s.links, s.labels = e.linksWhere(func(link *dataLink) bool { return link.Link == own.Link }), labels
			if len(s.links) == 0 {
				r = refuse(rsvp.BadExplicitRoute, nil, "the explicit route names link %d, and there is none", own.Link)
				r.elsewhere, r.premature = own.LinkEnd(), e.mayYetMake(own.Link)
				return step{}, r
			}
		}
	}
	s.onward = route
	return s, nil
}

// labelsAfter reads the labels that follow a route's first subobject, and
// returns what comes after them (RFC 3473 §5.1.1).
func (l *lsp) labelsAfter(route rsvp.Route) (labels [2]gmpls.Label, rest rsvp.Route, r *refusal) {
	for rest = route[1:]; len(rest) > 0 && rest[0].Type == rsvp.SubobjectLabel; rest = rest[1:] {
		direction := gmpls.Downstream
		if rest[0].Upstream {
			direction = gmpls.Upstream
		}
		if route[0].Loose || labels[direction] != "" || rest[0].Upstream && !l.bidirectional {
			return labels, nil, refuse(rsvp.BadExplicitRoute, nil, "the explicit route has a label out of place")
		}
		labels[direction] = rest[0].Label.Value
	}
	return labels, rest, nil
}

// stepToNeighbour keeps to the links that lead to the route's next node or,
// where the route has run out, to the tail-end.
func (l *lsp) stepToNeighbour(s step) (step, *refusal) {
	if s.client != 0 {
		return step{}, refuse(rsvp.BadExplicitRoute, nil, "the explicit route names a client port before the tail-end")
	}
	if len(s.onward) == 0 {
		return l.stepWithoutRoute(s)
	}
	next := l.engine.unnumbered(s.onward[0])
	if next.Type != rsvp.SubobjectIPv4 && next.Type != rsvp.SubobjectUnnumbered { // RFC 3209 §4.3.6
		return step{}, refuse(rsvp.BadExplicitRoute, nil, "the explicit route has a subobject of unknown type %d", next.Type)
	}
	if len(s.links) > 0 && (next.Loose || names(next, s.links[0].Neighbour)) {
		return s, nil
	}
	if len(s.links) > 0 {
		return step{}, refuse(rsvp.BadStrictNode, s.links[0], "%s does not lead to %v", s.links[0].Port, next.Node)
	}
	s.links = l.engine.linksWhere(func(link *dataLink) bool { return names(next, link.Neighbour) })
	if next.Loose && (len(s.links) == 0 || l.engine.router != nil && !s.links[0].Client) {
		return l.stepByExpansion(next.Node, s.onward)
	}
	if len(s.links) == 0 {
		return step{}, refuse(rsvp.BadStrictNode, nil, "%v is not a neighbour", next.Node)
	}
	// A route of incoming links has each link's labels after its far end.
	entering := slices.DeleteFunc(slices.Clone(s.links), func(link *dataLink) bool { return link.RemoteLink != next.Link })
	if next.Type != rsvp.SubobjectUnnumbered || len(entering) == 0 {
		return s, nil
	}
	labels, _, r := l.labelsAfter(s.onward)
	s.links, s.labels = entering, labels
	return s, r
}

func (l *lsp) stepWithoutRoute(s step) (step, *refusal) {
	tail := l.id.Tunnel.Tail
	if len(s.links) == 0 {
		s.links = l.engine.linksTo(tail)
	}
	if len(s.links) == 0 && l.engine.router != nil {
		return l.stepByExpansion(tail, nil)
	}
	if len(s.links) == 0 {
		return step{}, refuse(rsvp.NoRoute, nil, "the explicit route ends here, and %v is not a neighbour", tail)
	}
	return s, nil
}

// sameRoute compares the links of two explicit routes. What they say of labels
// and of the tail-end's port may be filled in as those become known.
func sameRoute(a, b rsvp.Route) bool {
	links := func(route rsvp.Route) rsvp.Route {
		route = slices.DeleteFunc(slices.Clone(route), func(s rsvp.Subobject) bool { return s.Type == rsvp.SubobjectLabel })
		for i, s := range route {
			if _, isClient := s.Link.ClientPort(); isClient {
				route[i] = rsvp.NodeSubobject(s.Node)
				route[i].Loose = s.Loose
			}
		}
		for i := len(route) - 2; i >= 0; i-- { // A node says nothing before one of its links.
			if s := route[i]; s.Type == rsvp.SubobjectIPv4 && !s.Loose && s.Node == route[i+1].Node {
				route = slices.Delete(route, i, i+1)
			}
		}
		return route
	}
	return slices.Equal(links(a), links(b))
}
