package signaling

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// fault is what one node last said of one link of an LSP's route. Both ends of
// a link speak, so that the news survives the loss of either controller.
type fault struct {
	gmpls.Fault
	// said is the message that said it, to tell an overtaken one.
	said *rsvp.MessageID
}

func (e *Engine) receiveNotify(m delivery.Message, notify *rsvp.Notify) {
	if told, ok := findPrivate(notify.Extras, tlvNeighbour); ok && e.heard != nil && e.transport.IsNeighbour(m.From) {
		e.heard(m.From, []byte(told))
		return
	}
	now := newsOf(notify.Error.Cause)
	if encoded, ok := findPrivate(notify.Extras, tlvNews); ok {
		now = unpack[news](encoded)
	}
	for _, session := range notify.Sessions {
		switch l := e.lsps[lspID(session.Session, session.Sender)]; {
		case l == nil || notify.Error.Node != m.From:
			e.ignored++
		case l.selector != nil && l.endsAt(m.From) && (now.End || notify.Error.Cause == rsvp.LSPFailure):
			l.heardFromOtherEnd(now, m)
		case !l.isOrigin():
			e.ignored++
		case session.AdminStatus&rsvp.AdminDeleting != 0 && l.head.passes(m.From):
			l.askedToDelete(m.From)
		default:
			l.notified(notify.Error, now, m)
		}
	}
}

// newsOf reads as much as an error code alone can say.
func newsOf(cause rsvp.Cause) news {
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

// notified records, at the head-end, what a node says of a link of the route.
func (l *lsp) notified(spec rsvp.ErrorSpec, now news, m delivery.Message) {
	at, onRoute := l.head.locate(spec)
	if !onRoute {
		l.engine.ignored++
		return
	}
	switch spec.Cause {
	case rsvp.NodeMaintenance:
		l.head.leave = append(l.head.leave, gmpls.LinkEnd{Node: spec.Node})
	case rsvp.LinkMaintenance, rsvp.RerouteRequest:
		l.head.leave = append(l.head.leave, at)
	case rsvp.LSPLocallyFailed, rsvp.LSPFailure, rsvp.LSPRecovered, rsvp.SharedResourcesUnavailable, rsvp.SharedResourcesAvailable:
		l.head.record(fault{gmpls.Fault{At: at, Cuts: now.Cuts, Taken: now.Taken}, m.ID}, m)
	default:
		l.engine.ignored++
		return
	}
	l.report()
}

func (h *headEnd) record(latest fault, m delivery.Message) {
	switch i := slices.IndexFunc(h.faults, func(f fault) bool { return f.At == latest.At }); {
	case i < 0:
		h.faults = append(h.faults, latest)
	case h.faults[i].said == nil || m.Follows(*h.faults[i].said):
		h.faults[i] = latest
	}
}

// linkEnds returns both ends of every link of the route and of its detours.
func (h *headEnd) linkEnds() []gmpls.LinkEnd {
	hops := slices.Clone(h.route)
	for _, detour := range h.request.Protection.Detours {
		hops = append(hops, detour.Route...)
	}
	var ends []gmpls.LinkEnd
	for _, hop := range hops {
		ends = append(ends, hop.From, hop.To)
	}
	return ends
}

func (h *headEnd) passes(node gmpls.NodeID) bool {
	return slices.ContainsFunc(h.linkEnds(), func(end gmpls.LinkEnd) bool { return end.Node == node })
}

// locate finds the link of the route that an error is about: the reporting
// node's own link if it names one, and else its outgoing link or its only one.
func (h *headEnd) locate(spec rsvp.ErrorSpec) (at gmpls.LinkEnd, onRoute bool) {
	for _, end := range h.linkEnds() {
		if end.Node != spec.Node {
			continue
		}
		// After a restart, the far end of a link may be known only by its node.
		if end == spec.Interface || end.Link == 0 && spec.Interface.Node == end.Node {
			return spec.Interface, true
		}
		at, onRoute = end, true
	}
	return at, onRoute
}
