package signaling

import (
	"cmp"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
)

// rejectPath answers a Path with an error. If we keep no state for it, the
// nodes upstream are told that they may drop theirs (RFC 3473 §4.4).
func (e *Engine) rejectPath(to gmpls.NodeID, path *rsvp.Path, r *refusal, removed bool) {
	message := &rsvp.PathErr{
		Session: path.Session, Error: e.hideError(to, path.Session.Endpoint, e.errorSpec(r)), Acceptable: r.acceptableSets(),
		SenderDescriptor: shortSender(path),
	}
	if removed {
		message.Error.Flags = rsvp.PathStateRemoved
	}
	e.transport.Send(to, message)
}

func (e *Engine) rejectResv(to gmpls.NodeID, resv *rsvp.Resv, flows []rsvp.Flow, r *refusal) {
	e.transport.Send(to, &rsvp.ResvErr{
		Session: resv.Session, Hop: rsvp.Hop{Node: e.id}, Error: e.errorSpec(r), Acceptable: r.acceptableSets(),
		Style: cmp.Or(resv.Style, rsvp.FixedFilter), Flows: flows,
	})
}

// fail removes an LSP that this node cannot go on with, and tells both ends.
func (l *lsp) fail(r *refusal) {
	if l.isConnected() {
		l.engine.noteRemoval(l.path, r.reason)
	}
	l.tearDown()
	if l.head != nil {
		l.reportGone(l.engine.ownRefusal(r))
	} else {
		l.engine.rejectPath(l.in.link.Neighbour, l.path, r, true)
	}
}

func (e *Engine) receivePathErr(m delivery.Message, message *rsvp.PathErr) {
	l := e.lsps[lspID(message.Session, message.Sender)]
	fromNextNode := l != nil && l.out.leadsTo(m.From)
	if fromNextNode && (l.takeProgress(message.Error) || l.takeRelayed(message.Error, message.Extras, false)) {
		return
	}
	removed := message.Error.Flags&rsvp.PathStateRemoved != 0
	if !fromNextNode || l.resvIn.Stale(m) {
		if id := lspID(message.Session, message.Sender); !removed || e.recovery.returned[id].From != m.From || !e.giveUp(id, "the next node has removed its LSP") {
			e.ignored++
		}
		return
	}
	if removed && (l.tryOtherLink(message.Error) || l.crankBack(message)) {
		if l.alive() {
			e.transport.Remember(&l.resvIn, m) // A duplicate does not speak of the new way out.
		}
		return
	}
	if removed {
		l.removeAfter(message.Error)
	}
	l.passPathErr(message, removed)
}

// passPathErr sends the error on upstream, or acts on it where the LSP starts.
func (l *lsp) passPathErr(message *rsvp.PathErr, removed bool) {
	switch e, cause := l.engine, message.Error.Cause; {
	case l.head == nil:
		message.Error = e.hideError(l.in.link.Neighbour, l.id.Tunnel.Tail, message.Error)
		e.transport.Send(l.in.link.Neighbour, message)
	case removed:
		l.reportGone(l.readRefusal(message))
	case cause.Code() == rsvp.CodeNotify || cause == rsvp.RerouteRequest:
		if l.isOrigin() {
			l.notified(message.Error, rsvp.Extras{}, delivery.Message{})
		}
	case !l.up:
		l.tearDown()
		l.reportGone(l.readRefusal(message))
	}
}

// removeAfter follows an error from downstream that has left no state there.
func (l *lsp) removeAfter(spec rsvp.ErrorSpec) {
	if l.isConnected() {
		l.engine.noteRemoval(l.path, fmt.Sprintf("%v reported %v: %s", spec.Node, spec.Cause, printable(spec.Text)))
	}
	if l.adopted && l.isProvisional() && classify(spec.Cause, spec.Interface, false) != gmpls.CausePreempted {
		l.abandon()
	} else {
		l.remove()
	}
}

func (e *Engine) receiveResvErr(m delivery.Message, message *rsvp.ResvErr) {
	code := message.Error.Cause.Code()
	disowned := message.Error.Node == m.From && (code == rsvp.CodeNoPath || code == rsvp.CodeNoSender)
	for i, flow := range message.Flows {
		switch l := e.lsps[lspID(message.Session, flow.Sender)]; {
		case l == nil || !l.in.leadsTo(m.From):
			e.ignored++
		case l.takeRelayed(message.Error, message.Extras, true):
		case l.pathIn.Stale(m):
			e.ignored++
		case disowned:
			// The teardown never reached us. This stands in for the timeout of
			// RFC 2205 §3.7, which could not tell that from lost refreshes.
			e.noteRemoval(l.path, "the previous node does not know it")
			l.tearDown()
		case !l.isTail():
			onward := *message
			onward.Hop, onward.Flows = l.downstreamHop(), message.Flows[i:i+1]
			onward.Error = e.hideError(l.out.link.Neighbour, 0, message.Error)
			e.transport.Send(l.out.link.Neighbour, &onward)
		}
	}
}
