package signaling

import (
	"errors"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// askToLeave asks the head-end of each LSP on a drained link to move it
// (RFC 5817 §4.2, RFC 5710 §2.1). None can leave a node at which it ends.
func (e *Engine) askToLeave(link *dataLink, lsps []*lsp) {
	cause := rsvp.LinkMaintenance
	if link.NodeDrained {
		cause = rsvp.NodeMaintenance
	}
	var notices []notice
	for _, l := range slices.Clone(lsps) {
		carrier := l.carrier()
		if !link.NodeDrained || carrier.Head != e.id && carrier.Tunnel.Tail != e.id {
			notices = l.announce(notices, link, cause, news{})
		}
	}
	for _, n := range notices {
		e.notify(n, link)
	}
}

// drain is what a node last said of the maintenance of a link of the route or,
// with no link, of itself. An edge node names neither.
type drain struct {
	at     gmpls.LinkEnd
	active bool
	// unreported is set until the host has heard of it.
	unreported bool
	said       *rsvp.MessageID
}

func (l *lsp) askedToLeave(at gmpls.LinkEnd, m delivery.Message) {
	if l.head == nil {
		if l.hidesCore() {
			l.tellClient(rsvp.RerouteRequest, news{})
		}
		return
	}
	if !slices.ContainsFunc(l.head.drains, func(d drain) bool { return d.at == at }) && len(l.head.drains) < maxFaults {
		l.head.drains = append(l.head.drains, drain{at: at})
	}
	l.setDrained(func(d gmpls.LinkEnd) bool { return d == at }, true, m)
}

// returnedToService ends the maintenance of a link, and so that of its node.
func (l *lsp) returnedToService(at gmpls.LinkEnd, m delivery.Message) {
	if l.head != nil {
		l.setDrained(func(d gmpls.LinkEnd) bool { return d == at || d == gmpls.LinkEnd{Node: at.Node} }, false, m)
	}
}

func (l *lsp) setDrained(concerns func(gmpls.LinkEnd) bool, active bool, m delivery.Message) {
	changed := false
	for i, d := range l.head.drains {
		if concerns(d.at) && (d.said == nil || m.Follows(*d.said)) {
			l.head.drains[i] = drain{d.at, active, d.unreported || active || d.active, m.ID}
			changed = changed || active != d.active
		}
	}
	if changed && l.head.request.Settings.Vacate {
		l.changePath(l.composePath())
	}
}

func (l *lsp) reportDrains(report *gmpls.LSPReport) {
	for i, d := range l.head.drains {
		if l.head.drains[i].unreported = false; d.unreported && d.active {
			report.Leave = append(report.Leave, d.at)
		} else if d.unreported {
			report.Stay = append(report.Stay, d.at)
		}
	}
}

// drainedEnds names each drained link by both its ends, since a node's record of
// the route has only one.
func (l *lsp) drainedEnds() (ends []gmpls.LinkEnd) {
	for _, d := range l.head.drains {
		if !d.active {
			continue
		}
		ends = append(ends, d.at)
		for _, hop := range l.knownHops() {
			if d.at.Link != 0 && hop.Has(d.at) {
				ends = append(ends, hop.From, hop.To)
			}
		}
	}
	return ends
}

// isVacated reports whether the head-end wants the signal off a part of this
// LSP's route.
func (l *lsp) isVacated() bool {
	if len(l.own.vacate) == 0 {
		return false
	}
	route := slices.Clone(l.path.Recorded)
	if l.resv != nil {
		route = append(route, l.resv.recorded...)
	}
	return slices.ContainsFunc(route, func(s rsvp.Subobject) bool {
		transit := !l.endsAt(s.Node) && slices.Contains(l.own.vacate, gmpls.LinkEnd{Node: s.Node})
		return s.Type == rsvp.SubobjectUnnumbered && (transit || slices.Contains(l.own.vacate, s.LinkEnd()))
	})
}

// RequestDeletion asks the head-end of an LSP that passes or ends here to
// delete it, and removes it anyway if nothing comes of that (RFC 3473 §7.3).
func (e *Engine) RequestDeletion(id gmpls.LSPID) error {
	l := e.lsps[id]
	switch {
	case l == nil && e.recovery.shown[id] && e.giveUp(id, "the node's operator deleted its LSP"):
		return nil
	case l == nil:
		return errors.New("there is no such LSP at this node")
	case l.own.protected != gmpls.LSPID{}:
		return errors.New("the LSP is a detour: it goes with the LSP that it protects")
	case l.role() != "":
		return errors.New("the LSP makes a link, which may carry others: delete its service at its head-end")
	case l.head != nil:
		l.askedToDelete(e.id)
		return nil
	case l.isTail() && l.resv != nil:
		l.resv.admin, l.resvDue = l.resv.admin|rsvp.AdminReflect|rsvp.AdminDeleting, true
		l.advance()
	default:
		notify := &rsvp.Notify{
			Error:    rsvp.ErrorSpec{Node: e.id, Cause: rsvp.Confirmation},
			Sessions: []rsvp.NotifySession{{Session: l.path.Session, AdminStatus: rsvp.AdminDeleting, SenderDescriptor: shortSender(l.path)}},
		}
		e.transport.Insist(l.id.Head, notify, delivery.Watch{Wanted: l.alive, Unanswered: func(id rsvp.MessageID) {
			l.relay(notify, relay{To: l.id.Head, Epoch: id.Epoch, Number: id.Number, Deleting: true})
		}})
	}
	e.clock.NewTimer(func() {
		if l.alive() && !l.deleting() {
			l.fail(refuse(rsvp.ServicePreempted, nil, "deleted by the node's operator"))
		}
	}).StartIdle(e.timers.Answer)
	return nil
}

// askedToDelete begins a graceful deletion, and remembers who wanted it.
func (l *lsp) askedToDelete(node gmpls.NodeID) {
	l.head.withdrawnBy = node
	l.engine.Delete(l.id)
}
