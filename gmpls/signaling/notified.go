package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
	"github.com/gmplsd/gmplsd/ted/route"
)

func (e *Engine) receiveNotify(m delivery.Message, notify *rsvp.Notify) {
	if told, ok := findPrivate(notify.Extras, tlvNeighbour); ok && e.heard != nil && e.transport.IsNeighbour(m.From) {
		e.heard(m.From, []byte(told))
		return
	}
	for _, session := range notify.Sessions {
		if l := e.lsps[lspID(session.Session, session.Sender)]; l != nil && notify.Error.Node == m.From {
			l.takeNotification(notify.Error, notify.Extras, session.AdminStatus&rsvp.AdminDeleting != 0, m)
		} else {
			e.ignored++
		}
	}
}

// takeNotification acts on what a Notify says of the LSP, whichever way it came.
func (l *lsp) takeNotification(spec rsvp.ErrorSpec, extras rsvp.Extras, deleting bool, m delivery.Message) {
	switch now := readNews(spec.Cause, extras); {
	case l.selector != nil && l.endsAt(m.From) && (now.End || spec.Cause == rsvp.LSPFailure):
		l.heardFromOtherEnd(now, m)
	case spec.Cause == receiverChanged && l.isOrigin() && m.From == l.id.Tunnel.Tail:
		l.heardOfReceiver(extras, m)
	case !l.listens():
		l.engine.ignored++
	case deleting && l.head != nil && slices.Contains(route.Nodes(l.knownHops()), m.From):
		l.askedToDelete(m.From)
	default:
		l.notified(spec, extras, m)
	}
}

// readNews falls back on as much as an error code alone can say.
func readNews(cause rsvp.Cause, extras rsvp.Extras) news {
	if encoded, ok := findPrivate(extras, tlvNews); ok {
		return unpack[news](encoded)
	}
	failed := cause == rsvp.LSPLocallyFailed || cause == rsvp.LSPFailure
	return news{Cuts: [2]bool{failed, failed}, Dark: failed, Taken: cause == rsvp.SharedResourcesUnavailable}
}

func (l *lsp) heardFromOtherEnd(now news, m delivery.Message) {
	if l.farSaid != nil && !m.Follows(*l.farSaid) {
		return
	}
	l.far, l.farSaid = now, m.ID
	l.selector.apply()
	if l.head != nil {
		l.report()
	}
}

// notified records what a node says of a link of the route, at the head-end or
// at a node that looks after a stretch.
func (l *lsp) notified(spec rsvp.ErrorSpec, extras rsvp.Extras, m delivery.Message) {
	at, onRoute := l.locate(spec)
	if !onRoute {
		l.engine.ignored++
		return
	}
	switch spec.Cause {
	case rsvp.NodeMaintenance:
		l.askedToLeave(gmpls.LinkEnd{Node: spec.Node}, m)
	case rsvp.LinkMaintenance, rsvp.RerouteRequest:
		if at.Link == 0 { // An edge node does not say what in the core is to be left.
			at.Node = 0
		}
		l.askedToLeave(at, m)
	case rsvp.LSPLocallyFailed, rsvp.LSPFailure, rsvp.LSPRecovered, rsvp.SharedResourcesUnavailable, rsvp.SharedResourcesAvailable:
		l.faults().record(at, readNews(spec.Cause, extras), m, l.engine.clock.Now())
		if _, inService := findPrivate(extras, tlvInService); inService {
			l.returnedToService(at, m)
		}
		l.relayToClient()
		l.mend()
	default:
		l.engine.ignored++
		return
	}
	if l.head != nil && l.alive() {
		l.reviewSymptoms()
	}
}

// listens reports whether this node has asked to be notified of the LSP's links.
func (l *lsp) listens() bool { return l.isOrigin() || l.head == nil && l.stretch != nil }

// knownHops returns those of the route and of its detours.
func (l *lsp) knownHops() []gmpls.Hop {
	if l.head == nil {
		return route.WithDetours(l.stretch.hops, l.stretch.detours)
	}
	return route.WithDetours(l.head.route, slices.Concat(l.head.request.Protection.Detours, l.head.detours, l.stretch.added()))
}

// locate finds the link of the route that an error is about: the reporting
// node's own link if it names one, and else its outgoing link or its only one.
// Where other nodes find parts of the route, its word may come before theirs.
func (l *lsp) locate(spec rsvp.ErrorSpec) (at gmpls.LinkEnd, onRoute bool) {
	hops := l.knownHops()
	delegated := l.head == nil || l.own.cover == gmpls.CoverOnDemand || slices.ContainsFunc(l.head.request.Route, gmpls.Hop.Open)
	if spec.Interface.Node == spec.Node && (delegated || passes(hops, spec.Interface)) {
		return spec.Interface, true
	}
	for _, hop := range hops {
		for _, end := range [2]gmpls.LinkEnd{hop.From, hop.To} {
			if end.Node == spec.Node {
				at, onRoute = end, true
			}
		}
	}
	return at, onRoute
}
