package lmp

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// link is a TE link.
type link struct {
	engine    *Engine
	neighbour *neighbour
	config    LinkConfig
	dataLinks []*dataLink
	state     LinkState
	remote    gmpls.LinkID
	touched   bool
	reported  LinkStatus
	// spansChanged is set until the host is told that a line system has news.
	spansChanged bool

	round       *round
	periodTimer *timer.Timer
	retryTimer  *timer.Timer

	summary     *outbox
	summarised  []pairing // what the last LinkSummary said
	lastSummary latest

	notice            *outbox
	published         wire.ChannelStatus // what the last ChannelStatus said
	request           *outbox
	requestDue        bool
	askedAt           time.Time
	question          question
	responseTimer     *timer.Timer
	noFaultManagement bool // the neighbour does without RFC 4204 §6
}

func newLink(n *neighbour, config LinkConfig) *link {
	e := n.engine
	l := &link{
		engine: e, neighbour: n, config: config, state: LinkDown, remote: config.Remote,
		summary: n.newOutbox(), notice: n.newOutbox(), request: n.newOutbox(),
	}
	l.round = newRound(l)
	l.periodTimer = e.newTimer(l.verifyPeriodically)
	l.retryTimer = e.newTimer(l.retry)
	l.responseTimer = e.newTimer(l.respondNow)
	l.config.DataLinks = nil // they come and go
	return l
}

// touch has the link reconciled before the present input returns.
func (l *link) touch() {
	if !l.touched {
		l.touched = true
		l.engine.touchedLinks = append(l.engine.touchedLinks, l)
	}
}

func (l *link) handle(event linkEvent) {
	linkMachine.step(&l.state, event)
	l.touch()
}

// reconcile does whatever the link's facts now call for.
func (l *link) reconcile() {
	for _, d := range l.dataLinks {
		d.noteService()
		d.identify()
	}
	l.chooseRemote()
	if l.neighbour.up() {
		for _, d := range l.dataLinks {
			d.localise()
			d.localiseDegrade()
		}
		l.summarise(true)
		l.publish()
		for _, d := range l.dataLinks {
			d.monitorTrace()
		}
		l.round.beginIfDue()
		l.keepTimers()
	}
	for _, d := range l.dataLinks {
		d.advanceStates()
	}
}

// chooseRemote names the neighbour's link after the fibres. A choice stands
// while any fibre supports it, so that one stray fibre does not move a bundle.
func (l *link) chooseRemote() {
	supports := func(d *dataLink) bool { return d.mapped() && d.to.link == l.remote }
	if l.config.Remote != 0 || slices.ContainsFunc(l.dataLinks, supports) {
		return
	}
	if i := slices.IndexFunc(l.dataLinks, (*dataLink).mapped); i >= 0 {
		l.remote = l.dataLinks[i].to.link
	}
}

func (l *link) keepTimers() {
	e := l.engine
	if !l.periodTimer.Running() && !l.config.NoTest {
		l.periodTimer.StartIdle(e.jitter(e.config.VerifyPeriod))
	}
	if !slices.ContainsFunc(l.dataLinks, (*dataLink).suspect) {
		l.retryTimer.Stop()
	} else if !l.retryTimer.Running() {
		l.retryTimer.StartIdle(e.jitter(e.config.VerifyRetry))
	}
}

// retry goes over the data links that are not usable, since a repair may show
// in no other way.
func (l *link) retry() {
	if slices.ContainsFunc(l.dataLinks, func(d *dataLink) bool { return d.wiredWell() && !d.agreed }) {
		l.summarised = nil
		l.summarise(false)
	}
	for _, d := range filter(l.dataLinks, (*dataLink).suspect) {
		d.wantTest(dueAlways, false)
		d.trail.askIfRefuted()
	}
	l.touch()
}

// adjacencyUp resynchronises with the neighbour (RFC 4204 §8).
func (l *link) adjacencyUp(restarted bool) {
	l.handle(evCCUp)
	l.round.stop()
	l.summarised, l.published, l.requestDue = nil, nil, true
	if restarted {
		l.lastSummary = latest{}
	}
	for _, d := range l.dataLinks {
		if restarted {
			d.heard, d.trail.lastMonitor, d.trail.lastMismatch = [2]heard{}, latest{}, latest{}
		}
		d.trail.stop()
		d.stopIdentifying()
		d.confirmWithin(confirmDelay)
		if d.suspect() {
			d.wantTest(dueIfFree, true)
		}
	}
}

// adjacencyDown ends every exchange. The mapping and the faults stay, since the
// data plane has not changed (RFC 4204 §3.2.4), but the neighbour's reports of
// light can no longer be relied on.
func (l *link) adjacencyDown() {
	l.handle(evCCDown)
	l.round.stop()
	l.summary.cancel()
	l.notice.cancel()
	l.request.cancel()
	l.responseTimer.Stop()
	l.periodTimer.Stop()
	l.retryTimer.Stop()
	for _, d := range l.dataLinks {
		d.seenThere, d.quality.poorThere = LightUnknown, false
		d.stop()
	}
}

// receiveAnswer reports whether m answers a message that this link sent.
func (l *link) receiveAnswer(m wire.Message) bool {
	switch m.Type {
	case wire.TypeBeginVerifyAck, wire.TypeBeginVerifyNack:
		return l.round.receiveBeginAnswer(m)
	case wire.TypeEndVerifyAck:
		return l.round.end.answered(m)
	case wire.TypeLinkSummaryAck, wire.TypeLinkSummaryNack:
		return l.receiveSummaryAnswer(m)
	case wire.TypeChannelStatusAck:
		return l.notice.answered(m)
	case wire.TypeChannelStatusResponse:
		return l.receiveStatusResponse(m)
	}
	return slices.ContainsFunc(l.dataLinks, func(d *dataLink) bool { return d.receiveAnswer(m) })
}

func (l *link) localID() wire.LocalLinkID { return wire.LocalLinkID{ID: unnumbered(l.config.ID)} }
