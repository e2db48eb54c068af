package signaling

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

func (e *Engine) receivePath(m delivery.Message, path *rsvp.Path) {
	id := lspID(path.Session, path.Sender)
	l := e.lsps[id]
	switch {
	case m.Err != nil:
		e.rejectPath(m.From, path, refuse(m.Err.Cause, nil, "%s", m.Err.Reason), l == nil)
	case l == nil && e.removed.buries(id, m):
		e.ignored++
	case l == nil:
		e.newPath(m, path)
	case !l.in.leadsTo(m.From):
		e.rejectPath(m.From, path, refuse(rsvp.RoutingLoop, nil, "the LSP already passes this node"), true)
	case l.pathIn.Stale(m):
	case l.sameLSP(path):
		e.transport.Remember(&l.pathIn, m)
		l.updatePath(path)
	case l.pathIn.Reborn(m):
		// The neighbour has lost the LSP with its switch, and starts it again.
		l.tearDown()
		e.newPath(m, path)
	default:
		e.rejectPath(m.From, path, refuse(rsvp.BadExplicitRoute, nil, "an LSP cannot be changed in place"), false)
	}
}

func (e *Engine) newPath(m delivery.Message, path *rsvp.Path) {
	l := &lsp{engine: e, id: lspID(path.Session, path.Sender), path: path, recovering: !path.RecoveryLabel.IsZero()}
	r := l.findIncomingLink(m.From)
	if r != nil && r.cause == rsvp.UnknownInterface && l.recovering && e.hold(l.id, m) {
		return
	}
	delete(e.recovery.held, l.id)
	if r == nil {
		r = l.admit()
	}
	if r != nil {
		if m.ID != nil {
			e.removed.add(l.id, *m.ID)
		}
		e.rejectPath(m.From, path, r, true)
		return
	}
	e.transport.Remember(&l.pathIn, m)
	l.advance()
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
		r.foreignLink = named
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
	if !link.Usable && !l.recovering {
		return refuse(rsvp.NoRoute, link, "%s is out of service", link.Port)
	}
	if p := l.path.Protection; p != nil && p.Link != 0 && p.Link&gmpls.Unprotected == 0 {
		return refuse(rsvp.UnsupportedLinkProtection, link, "%s has no link protection", link.Port)
	}
	if l.traffic == nil {
		l.traffic = traffic
	}
	return nil
}

// admit finds the way out for a new LSP, and reserves its labels. If it
// refuses, it has changed nothing.
func (l *lsp) admit() *refusal {
	if r := l.checkRecovery(); r != nil {
		return r
	}
	step, r := l.nextStep()
	if r != nil {
		return r
	}
	l.onward = step.onward
	if len(step.links) == 0 {
		r = l.admitAtTail(step)
	}
	for _, link := range step.links {
		l.out.link = link
		if r = l.checkLink(link); r == nil {
			r = l.allocate(step.labels)
		}
		if r == nil {
			break
		}
	}
	if r == nil {
		l.install()
	}
	if r == nil && l.recovering {
		delete(l.engine.recovery.returned, l.id)
		l.in.remind()
		l.out.remind()
	}
	return r
}

// checkRecovery refuses the recovery types whose LSPs we would connect wrongly.
func (l *lsp) checkRecovery() *refusal {
	if p := l.path.Protection; p != nil && (p.Secondary || p.LSP > rsvp.RecoveryFullRerouting) {
		return refuse(rsvp.UnsupportedLSPProtection, nil, "the only recovery supported is full rerouting")
	}
	return nil
}

func (l *lsp) admitAtTail(step step) *refusal {
	if l.recovering {
		if l.out.client = cmp.Or(step.client, l.installedClient()); l.out.client != 0 {
			return l.allocate(step.labels)
		}
	}
	port, err := l.engine.hardware.ClientPort(l.id.Tunnel, l.siblingPort(step.client))
	if err != nil {
		return refuse(rsvp.LSPAdmissionFailure, nil, "%v", err)
	}
	l.out.client = port
	return l.allocate(step.labels)
}

// siblingPort keeps the LSPs of a tunnel on one client port, where the
// head-end has not named it.
func (l *lsp) siblingPort(named gmpls.ClientPort) gmpls.ClientPort {
	if named != 0 || !l.restores() {
		return named
	}
	for _, link := range l.engine.links {
		for _, other := range link.lsps {
			if other.id.Tunnel == l.id.Tunnel && other.isTail() {
				return other.out.client
			}
		}
	}
	return 0
}

// sameLSP reports whether a Path keeps the LSP's route and labels. A head-end
// changes those with another LSP (RFC 3209 §2.5).
func (l *lsp) sameLSP(path *rsvp.Path) bool {
	old := l.path
	return old.Hop.Interface == path.Hop.Interface && old.Request() == path.Request() &&
		old.UpstreamLabel == path.UpstreamLabel && sameRoute(old.Explicit, path.Explicit)
}

// updatePath takes a new Path for an LSP that is here already.
func (l *lsp) updatePath(path *rsvp.Path) {
	// Neither these nor a Resv withheld from a restarted neighbour are news
	// further downstream.
	news := *path
	news.Explicit, news.LabelSets = l.path.Explicit, l.path.LabelSets
	news.SuggestedLabel, news.RecoveryLabel = l.path.SuggestedLabel, l.path.RecoveryLabel
	if l.up && !l.resvOut.Advertised() { // RFC 3473 §9.5.3
		l.resvDue = true
	}
	if reflect.DeepEqual(l.path, &news) {
		l.advance()
	} else {
		l.changePath(&news)
	}
}

func (l *lsp) changePath(path *rsvp.Path) {
	l.path = path
	l.changed()
	l.monitor()
	// The change may be that the head-end has restarted, and forgotten its faults.
	for _, s := range []*side{&l.in, &l.out} {
		if s.failed {
			s.remind()
		}
	}
	if l.begun {
		l.passPath()
	}
	l.advance()
}

// passPath sends the Path on or, at the tail-end, turns it into a reservation.
func (l *lsp) passPath() {
	if l.isTail() {
		l.resv, l.resvDue = l.ownReservation(), true
		return
	}
	l.engine.transport.Advertise(&l.pathOut, l.out.link.Neighbour, (*pathSource)(l))
}

// pathSource builds the Path that an LSP sends downstream.
type pathSource lsp

func (s *pathSource) Message() rsvp.Body {
	l := (*lsp)(s)
	path := *l.path
	path.Hop, path.Refresh, path.Explicit = l.downstreamHop(), l.engine.timers.Refresh, l.onward
	path.LabelSets, path.RecoveryLabel = nil, rsvp.Label{}
	if len(l.offered) > 0 {
		path.LabelSets = rsvp.Including(l.offered)
	}
	path.SuggestedLabel = rsvp.Generalised(l.out.labels[gmpls.Downstream])
	path.UpstreamLabel = rsvp.Generalised(l.out.labels[gmpls.Upstream])
	if l.recovering || l.resv != nil && l.engine.transport.Neighbour(l.out.link.Neighbour).Restarts {
		// The neighbour may have restarted unnoticed, and must not then take a
		// live LSP for a new one (RFC 3473 §9.5.3).
		path.RecoveryLabel, path.Explicit = path.SuggestedLabel, l.routeAsRecorded()
	}
	if l.records() {
		path.Recorded = append(rsvp.Route{rsvp.LinkSubobject(l.engine.end(l.out.link))}, path.Recorded...)
	}
	return &path
}

// downstreamHop names the data link as this node knows it (RFC 3477 §4.2).
func (l *lsp) downstreamHop() rsvp.Hop {
	id := l.engine.id
	return rsvp.Hop{Node: id, Interface: gmpls.LinkEnd{Node: id, Link: gmpls.LinkID(l.out.link.ID)}}
}
