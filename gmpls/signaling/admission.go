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
	// offer is the Path of a neighbour that left it to us to choose the label.
	offer *rsvp.Path
}

// findIncomingLink finds the data link that the sender chose (RFC 3473 §8.1,
// RFC 3477 §4.1), and checks the request against it.
func (l *lsp) findIncomingLink(from gmpls.NodeID) *refusal {
	named := l.path.Hop.Interface
	links := l.engine.linksWhere(func(link *dataLink) bool { return link.Neighbour == from && link.isNamedBy(l.path.Hop) })
	if len(links) == 0 && l.recovering && named.Link.Carrier() == 0 {
		if only := l.engine.linksTo(from); len(only) == 1 && only[0].Remote == 0 {
			links = only // LMP has yet to learn it again, and cannot while it is cut.
		}
	}
	if len(links) != 1 {
		r := refuse(rsvp.UnknownInterface, nil, "no one link is known as the neighbour's %v", named)
		r.elsewhere = named
		r.premature = l.engine.mayYetMake(named.Link) || slices.ContainsFunc(l.engine.linksTo(from), (*dataLink).isUnmapped)
		// Even a Path that looks new may be a live LSP's, from before the sender heard of our restart.
		r.awaited = r.premature && l.engine.recoversWith(from)
		return r
	}
	l.in.link = links[0]
	if l.id.Head == l.engine.id || slices.ContainsFunc(l.path.Recorded, l.engine.isHere) { // RFC 3209 §4.4.4
		return refuse(rsvp.RoutingLoop, nil, "the route passes this node twice")
	}
	if r := l.checkPolicy(); r != nil {
		return r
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
	case link.Segment != nil && link.Segment.Traffic.Request() != l.path.Request():
		return refuse(rsvp.ServiceUnsupported, link, "the segment that begins on %s was made for another signal", link.Port)
	case link.Virtual:
		r := refuse(rsvp.NoRoute, link, "the virtual adjacency on %s is not up", link.Port)
		r.premature = l.mayBeLive()
		return r
	case l.recovering:
		return nil
	case !link.Usable:
		return refuse(rsvp.NoRoute, link, "%s is out of service", link.Port)
	case link.Drained:
		return refuse(rsvp.NoRoute, link, "%s is drained for maintenance", link.Port)
	case p != nil && p.Link != 0 && !link.Unconfirmed && p.Link&cmp.Or(link.Protection, gmpls.Unprotected) == 0:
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
	l.noteOpenLabel()
	if r := l.findWay(); r != nil {
		return r
	}
	l.install()
	delete(l.engine.recovery.returned, l.id)
	if l.recovering {
		l.recovered()
	} else if l.own.Revived {
		l.remindAll()
	}
	return nil
}

func (l *lsp) findWay() *refusal {
	step, r := l.nextStep(l.path.Explicit)
	if r != nil {
		return r
	}
	l.onward, l.explicit, l.untried = step.onward, step.labels, step.links
	if l.hidesCore() && l.stretch == nil { // to gather the news that the client gets
		l.lookAfter([]gmpls.Hop{{From: l.engine.end(nil), To: gmpls.LinkEnd{Node: l.id.Tunnel.Tail}}}, nil, nil)
	}
	if r = l.fillOpenLabel(); r != nil {
		return r
	}
	if l.isTail() {
		return l.admitAtTail(step.client)
	}
	if len(step.links) > 0 {
		if r = l.tryLinksUpTo(step.adjoins == 0); r == nil {
			return nil
		}
	}
	// A new adjacency comes before preemption on an old one.
	if r = l.askForAdjacency(step, r); step.adjoins != 0 && len(step.links) > 0 && !l.mayWait(r) && l.tryLinks() == nil {
		return nil
	}
	return r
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
func (l *lsp) tryLinks() *refusal { return l.tryLinksUpTo(true) }

func (l *lsp) tryLinksUpTo(preemption bool) (r *refusal) {
	if l.recovering {
		if r = l.preferFormerLink(); r != nil {
			return r
		}
	}
	if len(l.untried) > 1 && l.traffic != nil && !l.traffic.Continuous() { // Timeslots are packed on few fibres, as they are within one.
		slices.SortStableFunc(l.untried, func(a, b *dataLink) int { return len(b.lsps) - len(a.lsps) })
	}
	// A fibre with room comes before one that needs a converter, or a victim.
	if l.force = (force{}); len(l.untried) > 1 && l.engine.hardware.Converts() && l.tryEachLink(false) == nil {
		return nil
	}
	// Where our head-end has planned to preempt, a converter would upset that plan.
	planned := l.own.present && l.own.Spare < lowestPriority && l.path.LSPAttributes.Flags&rsvp.BoundaryRerouting == 0
	for l.force = range l.forces() {
		if l.force.levels > 0 && !preemption {
			break
		}
		if r = l.tryEachLink(!planned); r == nil {
			break
		}
	}
	return r
}

func (l *lsp) tryEachLink(conversion bool) *refusal {
	var refusals []*refusal
	for i, link := range l.untried {
		l.out = side{link: link}
		r := l.checkLink(link)
		if r == nil {
			r = l.allocate(conversion)
		}
		if r == nil {
			l.untried = slices.Delete(l.untried, i, i+1)
			return nil
		}
		refusals = append(refusals, r)
	}
	return mergeRefusals(refusals)
}

// tryOtherLink moves a setup that the neighbour refused to another component,
// and reports whether there was one.
func (l *lsp) tryOtherLink(spec rsvp.ErrorSpec) bool {
	if l.resv != nil || len(l.untried) == 0 || !l.refusedOnLink(spec) {
		return false
	}
	return l.startOver(l.tryLinks) == nil
}

// startOver gives up the way out, beyond which no state is left, and takes
// another. If there is none, the LSP holds nothing.
func (l *lsp) startOver(findAnother func() *refusal) *refusal {
	l.detach()
	l.release()
	l.pathOut.Withdraw()
	l.begun = false
	if r := findAnother(); r != nil {
		return r
	}
	l.attach()
	l.advance()
	return nil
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
	} else if r = l.checkIdentity(); r == nil {
		l.ports, r = l.clientPorts(cmp.Or(named, l.formerPort()))
	}
	if r != nil {
		return r
	}
	for l.force = range l.forces() {
		if r = l.allocate(false); r == nil {
			break
		}
	}
	return r
}

func (l *lsp) clientPorts(wanted gmpls.ClientPort) ([]gmpls.ClientPort, *refusal) {
	switch role := l.role(); {
	case wanted != 0 && wanted.Role() != role:
		return nil, refuse(rsvp.LSPAdmissionFailure, nil, "%v is not a port for that kind of LSP", wanted)
	case role != "":
		return l.linkPorts(role, wanted)
	case l.head == nil && len(l.engine.remotePorts) > 0:
		return l.permittedPorts(wanted)
	}
	return l.openPorts(wanted)
}

func (l *lsp) openPorts(wanted gmpls.ClientPort) ([]gmpls.ClientPort, *refusal) {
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
		if client := port.Client(); client != 0 {
			return client
		}
	}
	if others := l.siblings(); len(others) > 0 {
		return others[0].out.client
	}
	return 0
}
