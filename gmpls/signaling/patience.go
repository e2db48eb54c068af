package signaling

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// A head-end cannot know how slow the switches ahead are. So each node times its
// own, and while that is at work on a setup it says so upstream, more often than
// the head-end would give up.

// commitsAllowed has one commit that is already under way, one that clears the
// labels of an earlier LSP, and the LSP's own.
const commitsAllowed = 3

// stillWorking is the error of that message. Its code makes it a notification.
var stillWorking = rsvp.CodeNotify.With(0)

// newcomer is an LSP that is not up yet.
type newcomer struct {
	id gmpls.LSPID
	// due is the next look at it, and waited how long it has been seen to wait for the switch.
	due    time.Time
	waited time.Duration
	// stranded is the last part of that, in which a link of it has been unusable.
	stranded time.Duration
}

// progressPeriod lets two of those messages be lost.
func (e *Engine) progressPeriod() time.Duration { return e.timers.Answer * 3 / 10 }

// commitTime returns how long the switch may take over a commit, and has been taking.
func (e *Engine) commitTime() (limit, measured time.Duration) {
	if e.pace == nil {
		return 0, 0
	}
	return e.pace()
}

// switchingTime is what the commits of a setup or a switchover take, if the
// switches on its way are as slow as this one.
func (e *Engine) switchingTime() time.Duration {
	_, measured := e.commitTime()
	return 2 * commitsAllowed * measured
}

// isOverdue allows at least nearly as long as a head-end waits unprompted, and no
// longer while the switch is out of reach. The head-end then hears which node to
// route round.
func (e *Engine) isOverdue(n *newcomer) bool {
	limit, _ := e.commitTime()
	least := 3 * e.progressPeriod()
	return n.stranded >= least || n.waited >= max(commitsAllowed*limit+e.progressPeriod(), least)
}

func (e *Engine) follow(n newcomer) {
	n.due = e.clock.Now().Add(e.progressPeriod())
	if e.newcomers = append(e.newcomers, n); !e.overdue.Running() {
		e.overdue.StartIdle(e.newcomers[0].due.Sub(e.clock.Now()))
	}
}

func (e *Engine) reviewNewcomers() {
	for len(e.newcomers) > 0 && !e.newcomers[0].due.After(e.clock.Now()) {
		n := e.newcomers[0]
		e.newcomers = e.newcomers[1:]
		if e.reviewNewcomer(&n) {
			e.follow(n)
		}
	}
	if len(e.newcomers) == 0 {
		e.newcomers = nil
		e.overdue.Stop()
	} else {
		e.overdue.StartIdle(e.newcomers[0].due.Sub(e.clock.Now()))
	}
}

// reviewNewcomer reports whether to look at it again.
func (e *Engine) reviewNewcomer(n *newcomer) bool {
	l := e.lsps[n.id]
	if l == nil {
		return e.reportAdjacencyWait(n.id)
	}
	switch {
	case l.up || l.recovering:
		return false
	case l.everyFlow(e.hardware.Settled):
		n.waited, n.stranded = 0, 0
		return true
	}
	n.waited, n.stranded = n.waited+e.progressPeriod(), n.stranded+e.progressPeriod()
	if !slices.ContainsFunc(l.links(), func(s *side) bool { return !s.link.Usable }) {
		n.stranded = 0
	}
	if !e.isOverdue(n) {
		l.reportProgress()
		return true
	}
	if l.tenure() != gmpls.Activated {
		l.fail(refuse(rsvp.CodeTrafficControlSystem.With(0), nil, "the switch does not confirm a cross-connect"))
	}
	return false
}

// reportAdjacencyWait speaks for a Path that waits while a lower layer sets up
// its link. That setup has its own limits.
func (e *Engine) reportAdjacencyWait(id gmpls.LSPID) bool {
	m, waits := e.waiting.paths[id]
	if waits = waits && e.waiting.adjoining[id]; waits {
		e.sendProgress(m.From, m.Body.(*rsvp.Path))
	} else {
		delete(e.waiting.adjoining, id)
	}
	return waits
}

// takeProgress reports whether an error only says that a node ahead is at work.
func (l *lsp) takeProgress(spec rsvp.ErrorSpec) bool {
	progress := spec.Cause == stillWorking && l.own.present
	if progress {
		l.reportProgress()
	}
	return progress
}

// reportProgress gives a setup the whole of its time again, at each node that times it.
func (l *lsp) reportProgress() {
	if l.head != nil && l.head.answer.Running() && !l.up {
		l.head.answer.StartIdle(l.engine.timers.Answer)
	}
	if l.head != nil && l.protected != nil {
		l = l.protected
		if l.head != nil {
			l.reportProgress()
		}
	}
	if l.in.signalled() && !l.up {
		l.engine.sendProgress(l.in.link.Neighbour, l.path)
	}
}

func (e *Engine) sendProgress(to gmpls.NodeID, path *rsvp.Path) {
	if readPrivate(path).present { // Another make's head-end would not understand.
		e.transport.Send(to, &rsvp.PathErr{Session: path.Session, Error: rsvp.ErrorSpec{Node: e.id, Cause: stillWorking}, SenderDescriptor: shortSender(path)})
	}
}
