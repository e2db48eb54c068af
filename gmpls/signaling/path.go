package signaling

import (
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

func (e *Engine) receivePath(m delivery.Message, path *rsvp.Path) {
	id := lspID(path.Session, path.Sender)
	l := e.lsps[id]
	if l != nil && unassigned(path.UpstreamLabel.Value) { // RFC 8359 §3.1
		path.UpstreamLabel = l.path.UpstreamLabel
	}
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
	l := &lsp{
		engine: e, id: lspID(path.Session, path.Sender),
		bidirectional: !path.UpstreamLabel.IsZero(), recovering: !path.RecoveryLabel.IsZero(),
	}
	l.setPath(path)
	delete(e.waiting.paths, l.id)
	delete(e.recovery.ended, l.id)
	r := l.findIncomingLink(m.From)
	if r == nil && l.mayBeStale() && e.waiting.hold(l.id, m) {
		return
	}
	if r == nil {
		r = l.admit()
	}
	switch {
	case r == nil:
		e.transport.Remember(&l.pathIn, m)
		delete(e.waiting.adjoining, l.id)
		e.follow(newcomer{id: l.id})
		l.advance()
	case l.mayWait(r) && e.waiting.hold(l.id, m):
		if r.awaited && !r.premature && !e.waiting.adjoining[l.id] {
			e.waiting.adjoining[l.id] = true
			e.follow(newcomer{id: l.id})
		}
	default:
		if m.ID != nil {
			e.removed.add(l.id, *m.ID)
		}
		e.rejectPath(m.From, path, r, true)
		e.endUnknown(l.id, m.From)
	}
}

// sameLSP reports whether a Path keeps the LSP's route and labels. A head-end
// changes those with another LSP (RFC 3209 §2.5).
func (l *lsp) sameLSP(path *rsvp.Path) bool {
	old := l.path
	return old.Hop.Interface == path.Hop.Interface && old.Request() == path.Request() &&
		old.UpstreamLabel == path.UpstreamLabel && sameRoute(old.Explicit, path.Explicit) && l.sameRole(path)
}

// sameRole reports whether a Path keeps the LSP to the signal that it carries,
// and makes it secondary only where a new LSP could be.
func (l *lsp) sameRole(path *rsvp.Path) bool {
	secondary := path.Protection != nil && path.Protection.Secondary
	return readPrivate(path).protected == readPrivate(l.path).protected && (!secondary || l.selector == nil && schemeOf(path).Reserved())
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
	standby, before := l.tenure() == gmpls.Standby, l.own.headEndFields
	var sent rsvp.Body
	if l.own.cover == gmpls.CoverOnDemand && l.pathOut.Advertised() {
		sent = l.pathMessage() // A detour that ends here is no news to the next area.
	}
	l.setPath(path)
	l.changed()
	if (l.tenure() == gmpls.Standby) != standby {
		if r := l.changeTenure(); r != nil {
			l.fail(r)
			return
		}
		l.engine.follow(newcomer{id: l.id})
	}
	if l.selector != nil {
		l.selector.policy = l.own.selectionFields
	}
	if l.own.Epoch != before.Epoch {
		l.repeatNews()
	}
	if l.own.Dispensable != before.Dispensable {
		l.reviewSharing()
	}
	l.monitor()
	if l.begun && (sent == nil || !reflect.DeepEqual(sent, l.pathMessage())) {
		l.passPath()
	}
	l.relayToDetours()
	l.advance()
}

// repeatNews tells a head-end that has restarted what it has forgotten.
func (l *lsp) repeatNews() {
	l.nearTold = false
	for _, s := range l.links() {
		if s.told != (news{}) {
			s.remind()
		}
		if s.link.Drained {
			l.engine.askToLeave(s.link, []*lsp{l})
		}
	}
}

// passPath sends the Path on or, at the tail-end, turns it into a reservation.
func (l *lsp) passPath() {
	if l.holdsBackPath() {
		l.sent = true // The next node may have it, and so must hear of its teardown.
		l.engine.recovery.held = append(l.engine.recovery.held, l)
	} else if !l.isTail() {
		l.sent = true
		l.engine.transport.Advertise(&l.pathOut, l.out.link.Neighbour, l.pathMessage)
	} else if resv := l.ownReservation(); !reflect.DeepEqual(l.resv, resv) {
		l.resv, l.resvDue = resv, true
	}
}

// pathMessage builds the Path that the LSP sends downstream.
func (l *lsp) pathMessage() rsvp.Body {
	path := l.onwardPath()
	path.Hop, path.Refresh, path.Explicit = l.downstreamHop(), l.engine.timers.Refresh, l.onward
	path.LabelSets, path.RecoveryLabel = l.labelSets(l.offered), rsvp.Label{}
	path.SuggestedLabel, path.UpstreamLabel = l.wire(l.out.labels[gmpls.Downstream]), l.wire(l.out.labels[gmpls.Upstream])
	if l.recovering && !l.guessed || l.resv != nil && l.engine.transport.Neighbour(l.out.link.Neighbour).Restarts {
		// The neighbour may have restarted unnoticed, and must not then take a
		// live LSP for a new one (RFC 3473 §9.5.3).
		path.RecoveryLabel, path.Explicit = path.SuggestedLabel, l.routeAsRecorded()
	}
	if l.head != nil && l.protects() { // RFC 4872 §14.1
		protection := *path.Protection
		protection.Operational = l.tenure() == gmpls.Activated || l.selector != nil && l.selector.choices[gmpls.Upstream].current == l
		path.Protection = &protection
	}
	if l.records() {
		path.Recorded = slices.Concat(rsvp.Route{rsvp.LinkSubobject(l.engine.end(l.out.link))}, l.ownSRLGs(), path.Recorded)
	}
	l.crossInterface(&path)
	return &path
}

// downstreamHop names the data link as this node knows it (RFC 3477 §4.2).
func (l *lsp) downstreamHop() rsvp.Hop {
	id := l.engine.id
	return rsvp.Hop{Node: id, Interface: gmpls.LinkEnd{Node: id, Link: gmpls.LinkID(l.out.link.ID)}}
}
