package signaling

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// admission is what an LSP needs only until its labels are agreed.
type admission struct {
	// ports are the client ports that an end may choose from.
	ports []gmpls.ClientPort
	// explicit has the labels that the route demands on the outgoing link, and
	// untried the components of that link that may yet be taken.
	explicit [2]gmpls.Label
	untried  []*dataLink
	force    force
}

// findIncomingLink finds the data link that the sender chose (RFC 3473 §8.1,
// RFC 3477 §4.1), and checks the request against it.
func (l *lsp) findIncomingLink(from gmpls.NodeID) *refusal {
	named := l.path.Hop.Interface
	links := l.engine.linksWhere(func(link *dataLink) bool {
		return link.Neighbour == from && (named == gmpls.LinkEnd{} || named == gmpls.LinkEnd{Node: from, Link: gmpls.LinkID(link.Remote)})
	})
	if only := l.engine.linksTo(from); l.recovering && len(only) == 1 && only[0].Remote == 0 {
		links = only // LMP has yet to learn it again, and cannot while it is cut.
	}
	if len(links) != 1 {
		r := refuse(rsvp.UnknownInterface, nil, "no one link is known as the neighbour's %v", named)
		r.elsewhere, r.premature = named, slices.ContainsFunc(l.engine.linksTo(from), func(link *dataLink) bool { return link.Remote == 0 })
		return r
	}
	l.in.link = links[0]
	if l.id.Head == l.engine.id || slices.ContainsFunc(l.path.Recorded, l.engine.isHere) { // RFC 3209 §4.4.4
		return refuse(rsvp.RoutingLoop, nil, "the route passes this node twice")
	}
	return l.checkLink(l.in.link)
}

// checkLink makes the checks of RFC 3473 §2.1.1 and §6.1 on either link.
func (l *lsp) checkLink(link *dataLink) *refusal {
	traffic, err := link.Line.Accept(l.path.Request())
	if err != nil {
		return refuse(causeOf(err), link, "%s cannot carry the signal: %v", link.Port, err)
	}
	if l.traffic == nil {
		l.traffic = traffic
	}
	switch p := l.path.Protection; {
	case l.recovering:
		return nil
	case !link.Usable:
		return refuse(rsvp.NoRoute, link, "%s is out of service", link.Port)
	case link.Drained:
		return refuse(rsvp.NoRoute, link, "%s is drained for maintenance", link.Port)
	case p != nil && p.Link != 0 && p.Link&cmp.Or(link.Protection, gmpls.Unprotected) == 0:
		return refuse(rsvp.UnsupportedLinkProtection, link, "%s lacks the link protection asked for", link.Port)
	}
	return l.checkExclusions(link)
}

// admit finds the way out for a new LSP, and reserves its labels. If it
// refuses, it holds nothing.
func (l *lsp) admit() *refusal {
	if r := l.checkRecovery(); r != nil {
		return r
	}
	step, r := l.nextStep(l.path.Explicit)
	if r != nil {
		return r
	}
	l.onward, l.explicit, l.untried = step.onward, step.labels, step.links
	if l.isTail() {
		r = l.admitAtTail(step.client)
	} else {
		r = l.tryLinks()
	}
	if r != nil {
		return r
	}
	l.install()
	if l.recovering {
		l.recovered()
	}
	return nil
}

// checkRecovery refuses an LSP that we would connect wrongly.
func (l *lsp) checkRecovery() *refusal {
	p, scheme := l.path.Protection, schemeOf(l.path)
	if p == nil {
		return nil
	}
	unknown := scheme == "" && p.LSP > rsvp.RecoveryFullRerouting
	// Only our own 1:N, which reserves its protecting route as a mesh does.
	if unknown || p.Secondary && !scheme.Reserved() || scheme == gmpls.OneForN && !l.own.present {
		return refuse(rsvp.UnsupportedLSPProtection, nil, "that type of recovery is not supported")
	}
	return nil
}

// tryLinks takes the first component of the outgoing link that has room. It is
// the upstream node that picks the component (RFC 4201 §2.3).
func (l *lsp) tryLinks() (r *refusal) {
	if l.recovering {
		l.preferFormerLink()
	}
	// A fibre with room comes before one on which something must give way.
	for l.force = range l.forces() {
		var refusals []*refusal
		for i, link := range l.untried {
			l.out = side{link: link}
			if r = l.checkLink(link); r == nil {
				r = l.allocate()
			}
			if r == nil {
				l.untried = slices.Delete(l.untried, i, i+1)
				return nil
			}
			refusals = append(refusals, r)
		}
		r = mergeRefusals(refusals)
	}
	return r
}

// tryOtherLink moves a setup that the neighbour refused to another component,
// and reports whether there was one.
func (l *lsp) tryOtherLink(spec rsvp.ErrorSpec) bool {
	if l.resv != nil || len(l.untried) == 0 || !l.refusedOnLink(spec) {
		return false
	}
	l.detach()
	l.release()
	l.pathOut.Withdraw()
	l.begun = false
	if l.tryLinks() != nil {
		return false
	}
	l.attach()
	l.advance()
	return true
}

// refusedOnLink reports whether the neighbour blames the outgoing link, or its
// component as either end knows it (RFC 4201 §2.3.2).
func (l *lsp) refusedOnLink(spec rsvp.ErrorSpec) bool {
	link := l.out.link
	return spec.Node == link.Neighbour && slices.Contains([]gmpls.LinkEnd{
		{Node: link.Neighbour, Link: link.RemoteLink}, {Node: link.Neighbour, Link: gmpls.LinkID(link.Remote)}, l.downstreamHop().Interface,
	}, spec.Interface)
}

func (l *lsp) admitAtTail(named gmpls.ClientPort) (r *refusal) {
	if l.own.protected != (gmpls.LSPID{}) || l.identifyDetour() {
		r = l.merge()
	} else {
		l.ports, r = l.clientPorts(cmp.Or(named, l.formerPort()))
	}
	if r != nil {
		return r
	}
	for l.force = range l.forces() {
		if r = l.allocate(); r == nil {
			break
		}
	}
	return r
}

func (l *lsp) clientPorts(wanted gmpls.ClientPort) ([]gmpls.ClientPort, *refusal) {
	if l.recovering && wanted != 0 { // A leftover may have it.
		return []gmpls.ClientPort{wanted}, nil
	}
	ports, err := l.engine.hardware.ClientPorts(l.id, wanted)
	if err != nil {
		return nil, refuse(rsvp.LSPAdmissionFailure, nil, "%v", err)
	}
	return ports, nil
}

// formerPort returns the client port that the LSP had before a restart, or that
// another LSP of its tunnel has, if any.
func (l *lsp) formerPort() gmpls.ClientPort {
	if l.recovering {
		input := gmpls.PortLabel{Port: l.in.link.Port, Label: l.path.RecoveryLabel.Value}
		port, _ := l.engine.hardware.Installed(input, gmpls.PortLabel{}, l.traffic)
		if client, err := gmpls.ParseClientPort(string(port)); err == nil {
			return client
		}
	}
	if l.own.present && l.id.Instance == 1 { // Our head-ends begin each tunnel there.
		return 0
	}
	for _, link := range l.engine.links {
		for _, other := range link.lsps {
			if other.id.Tunnel == l.id.Tunnel && other.id.Head == l.id.Head {
				return other.out.client
			}
		}
	}
	return 0
}
