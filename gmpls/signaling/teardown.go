package signaling

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling/internal/delivery"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// tearDown removes the LSP here, and downstream if its Path went there.
func (l *lsp) tearDown() { l.tearDownWith(rsvp.Extras{}) }

func (l *lsp) tearDownWith(extras rsvp.Extras) {
	if !l.sent {
		l.remove()
		return
	}
	if l.head != nil {
		l.head.lingers = true
	}
	// A Path of ours may still be on its way, vouching for the labels of the
	// outgoing link. They stay taken until the neighbour knows better.
	e := l.engine
	freeOutput := e.hardware.Detain(l.flow(gmpls.Downstream), gmpls.Output)
	freeInput := e.hardware.Detain(l.flow(gmpls.Upstream), gmpls.Input)
	l.remove()
	tear := &rsvp.PathTear{Session: l.path.Session, Hop: l.downstreamHop(), Extras: extras, SenderDescriptor: shortSender(l.path)}
	e.transport.Insist(l.out.link.Neighbour, tear, delivery.Watch{Done: func() {
		freeOutput()
		freeInput()
		if l.isOrigin() {
			l.head.lingers = false
			e.host.Forgotten(l.id)
		}
	}})
}

func (e *Engine) receivePathTear(m delivery.Message, tear *rsvp.PathTear) {
	id := lspID(tear.Session, tear.Sender)
	l := e.lsps[id]
	if l != nil && (!l.in.leadsTo(m.From) || l.pathIn.Stale(m)) {
		e.ignored++
		return
	}
	if l != nil {
		l.tearDownWith(tear.Extras)
	}
	if e.waiting.paths[id].From == m.From {
		delete(e.waiting.paths, id)
		e.endUnknown(id, m.From)
	}
	if m.ID != nil {
		e.removed.add(id, *m.ID)
	}
}

// receiveResvTear gives up the whole LSP: without its reservation it is dark,
// and the head-end does better to start again.
func (e *Engine) receiveResvTear(m delivery.Message, tear *rsvp.ResvTear) {
	for _, flow := range tear.Flows {
		l := e.lsps[lspID(tear.Session, flow.Sender)]
		if l == nil || !l.out.leadsTo(m.From) || l.resvIn.Stale(m) {
			e.ignored++
			continue
		}
		l.fail(refuse(rsvp.LSPFailure, l.out.link, "the node beyond %s withdrew its reservation", l.out.link.Port))
	}
}

// tombstones remember the last message about each LSP that was lately removed
// or refused, so that a Path which it overtook cannot bring the LSP back. An
// entry lasts for one to two periods.
type tombstones struct {
	young, old map[gmpls.LSPID]rsvp.MessageID
	period     time.Duration
	sweeper    *timer.Timer
}

func (t *tombstones) init(clock *timer.Clock, period time.Duration) {
	t.period = period
	t.sweeper = clock.NewTimer(func() {
		if t.young, t.old = nil, t.young; t.old != nil {
			t.sweeper.StartIdle(period)
		}
	})
}

func (t *tombstones) add(lsp gmpls.LSPID, last rsvp.MessageID) {
	if t.young == nil {
		t.young = map[gmpls.LSPID]rsvp.MessageID{}
	}
	t.young[lsp] = last
	if !t.sweeper.Running() {
		t.sweeper.StartIdle(t.period)
	}
}

// buries reports whether the message is no newer than the LSP's end.
func (t *tombstones) buries(lsp gmpls.LSPID, m delivery.Message) bool {
	last, ok := t.young[lsp]
	if !ok {
		last, ok = t.old[lsp]
	}
	return ok && !m.Follows(last)
}
