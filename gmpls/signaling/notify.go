package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// maxNotified is the most LSPs in one Notify, to fit a frame.
const maxNotified = 16

// fault is what one node last said of one link of an LSP's route. Both ends of
// a link speak, so that the news survives the loss of either controller.
type fault struct {
	at     gmpls.LinkEnd
	stands bool
	// said is the message that said it, to tell an overtaken one.
	said *rsvp.MessageID
}

// notice is a batch of LSPs with the same news for the same node.
type notice struct {
	to       gmpls.NodeID
	cause    rsvp.Cause
	sessions []rsvp.NotifySession
}

// reportFaults tells the head-end of each LSP that the link now fails, or no
// longer does, with one Notify for many LSPs (RFC 3473 §4.3.2).
func (e *Engine) reportFaults(link *dataLink) {
	var notices []notice
	for _, l := range link.lsps {
		cause, changed := l.observe(link)
		spec := rsvp.ErrorSpec{Node: e.id, Cause: cause, Interface: e.end(link)}
		switch {
		case !changed:
		case l.head != nil:
			l.notified(spec, delivery.Message{})
		case len(l.path.NotifyRequests) == 0:
			e.transport.Send(l.in.link.Neighbour, &rsvp.PathErr{Session: l.path.Session, Error: spec, SenderDescriptor: shortSender(l.path)})
		default:
			notices = addNotice(notices, l, cause)
		}
	}
	for _, n := range notices {
		for sessions := range slices.Chunk(n.sessions, maxNotified) {
			e.transport.Insist(n.to, &rsvp.Notify{Error: rsvp.ErrorSpec{Node: e.id, Cause: n.cause, Interface: e.end(link)}, Sessions: sessions})
		}
	}
}

func addNotice(notices []notice, l *lsp, cause rsvp.Cause) []notice {
	to := l.path.NotifyRequests[0]
	i := slices.IndexFunc(notices, func(n notice) bool { return n.to == to && n.cause == cause })
	if i < 0 {
		i, notices = len(notices), append(notices, notice{to: to, cause: cause})
	}
	notices[i].sessions = append(notices[i].sessions, rsvp.NotifySession{Session: l.path.Session, SenderDescriptor: shortSender(l.path)})
	return notices
}

// observe notes whether a fibre that the LSP uses on the link has failed, and
// returns the news if that has changed (RFC 4872 §19).
func (l *lsp) observe(link *dataLink) (cause rsvp.Cause, changed bool) {
	s, forward, back := &l.in, link.InputFailed, link.OutputFailed
	if link == l.out.link {
		s, forward, back = &l.out, back, forward
	}
	failed := forward || back && l.bidirectional()
	changed, s.failed = failed != s.failed, failed
	if s.inDoubt && (link.Usable || link.InputFailed || link.OutputFailed) {
		changed, s.inDoubt = true, false
	}
	if changed {
		l.changed()
	}
	changed = changed && !l.deleting()
	if failed {
		return rsvp.LSPLocallyFailed, changed
	}
	return rsvp.LSPRecovered, changed
}

// remind has the head-end told of the side's link, changed or not, as soon as
// its state is known.
func (s *side) remind() {
	if s.link == nil {
		return
	}
	if s.inDoubt = true; !s.link.reminder.Running() {
		s.link.reminder.Start(time.Millisecond) // RFC 3473 §4.3.2
	}
}

func (e *Engine) receiveNotify(m delivery.Message, notify *rsvp.Notify) {
	for _, session := range notify.Sessions {
		if l := e.lsps[lspID(session.Session, session.Sender)]; l != nil && l.head != nil && notify.Error.Node == m.From {
			l.notified(notify.Error, m)
		} else {
			e.ignored++
		}
	}
}

// notified records, at the head-end, a fault on the route or its end.
func (l *lsp) notified(spec rsvp.ErrorSpec, m delivery.Message) {
	stands := spec.Cause == rsvp.LSPLocallyFailed || spec.Cause == rsvp.LSPFailure
	at, onRoute := l.head.locate(spec)
	if !onRoute || !stands && spec.Cause != rsvp.LSPRecovered {
		l.engine.ignored++
		return
	}
	news := fault{at: at, stands: stands, said: m.ID}
	switch i := slices.IndexFunc(l.head.faults, func(f fault) bool { return f.at == at }); {
	case i < 0:
		l.head.faults = append(l.head.faults, news)
	case l.head.faults[i].said == nil || m.Follows(*l.head.faults[i].said):
		l.head.faults[i] = news
	}
	l.report()
}

// locate finds the link of the route that an error is about: the reporting
// node's own link if it names one, and else its outgoing link or its only one.
func (h *headEnd) locate(spec rsvp.ErrorSpec) (at gmpls.LinkEnd, onRoute bool) {
	for _, hop := range h.route {
		for _, end := range []gmpls.LinkEnd{hop.From, hop.To} {
			if end.Node != spec.Node {
				continue
			}
			if end == spec.Interface || end.Link == 0 && spec.Interface != hop.From && spec.Interface.Node == end.Node {
				return spec.Interface, true
			}
			at, onRoute = end, true
		}
	}
	return at, onRoute
}
