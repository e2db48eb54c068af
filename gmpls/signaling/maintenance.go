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

// RequestDeletion asks the head-end of an LSP that passes or ends here to
// delete it, and removes it anyway if nothing comes of that (RFC 3473 §7.3).
func (e *Engine) RequestDeletion(id gmpls.LSPID) error {
	l := e.lsps[id]
	switch {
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
		e.transport.Insist(l.id.Head, &rsvp.Notify{
			Error:    rsvp.ErrorSpec{Node: e.id, Cause: rsvp.Confirmation},
			Sessions: []rsvp.NotifySession{{Session: l.path.Session, AdminStatus: rsvp.AdminDeleting, SenderDescriptor: shortSender(l.path)}},
		}, delivery.Watch{Wanted: l.alive})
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
