package lmp

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// testDue says whether a data link is to be tested in the next round.
type testDue uint8

const (
	notDue testDue = iota
	dueIfFree
	dueAlways
)

// roundPatience is how many Test dead intervals a round waits for any verdict.
const roundPatience = 30

// A TestStatusFailure says only that the neighbour's wait ran out, as it also does
// when either node is starved of CPU. So the Test goes on, and each failure adds
// to a score. Both nodes have run between any two, as each must be acknowledged.
// One that comes on time shows that they ran throughout, and counts for more.
const (
	lateFailure, punctualFailure = 1, 3
	conclusiveScore              = 3 * punctualFailure
)

// round is the sending side of a link's verification (RFC 4204 §5). It tests one
// data link at a time, because TestStatusFailure does not name any.
type round struct {
	link       *link
	begin, end *outbox
	testTimer  *timer.Timer
	refusal    string // why the neighbour would not take part, if it would not

	// Of the next round.
	wantWork, wantAll bool

	// Of the present round.
	queue      []*dataLink // empty between rounds; the first is under test
	work, all  bool
	id         wire.VerifyID
	since      time.Time     // of BeginVerify, or the present data link's first Test message or last failure
	farWait    time.Duration // how long the neighbour listens for a Test message
	repeating  bool          // the present data link has failed in this round
	roundTrip  time.Duration // at most, as BeginVerify found it
	lastStatus latest
}

func newRound(l *link) *round {
	r := &round{link: l, begin: l.neighbour.newOutbox(), end: l.neighbour.newOutbox()}
	r.testTimer = l.engine.newTimer(r.sendTest)
	return r
}

// wantTest puts the data link in the next round. That round is work on its way
// if something waits for it, and not if it is routine.
func (d *dataLink) wantTest(due testDue, work bool) {
	if l := d.link; !l.config.NoTest {
		d.due = max(d.due, due)
		l.round.wantWork = l.round.wantWork || work
		l.touch()
	}
}

func (d *dataLink) testable() bool { return d.due == dueAlways || d.due == dueIfFree && !d.carrying() }

// SuspendTests says whether the switch is out of reach. A Test message that does
// not arrive then says nothing about the fibre.
func (e *Engine) SuspendTests(suspended bool) {
	resumes := e.suspended && !suspended
	e.suspended = suspended
	for _, l := range e.links {
		if resumes {
			l.round.wantAll = true
			l.verifyAll(dueIfFree, true)
		} else if suspended && l.round.running() {
			l.round.finish()
		}
	}
}

func (l *link) verifyAll(due testDue, work bool) {
	l.periodTimer.Stop()
	for _, d := range l.dataLinks {
		d.wantTest(due, work)
	}
}

func (l *link) verifyPeriodically() {
	for _, d := range l.dataLinks {
		d.allocatedThere = false // by now the host knows
	}
	l.round.wantAll = true
	l.verifyAll(dueIfFree, false)
}

func (l *link) verifyOnDemand() {
	if !l.config.NoTest {
		l.round.wantAll = true
		l.verifyAll(dueAlways, true)
		return
	}
	for _, d := range l.dataLinks {
		d.blamed = d.blamed && d.darknessProvesFault()
		d.identifyAgain()
	}
	l.summarised = nil
	l.touch()
}

// verifyInReturn covers the other direction when the neighbour verifies all of a
// link. It does not announce all links itself, so nothing comes back again.
func (l *link) verifyInReturn() {
	if r := l.round; !r.running() || !r.all {
		l.verifyAll(dueIfFree, true)
	}
}

func (r *round) running() bool            { return len(r.queue) > 0 }
func (r *round) testing(d *dataLink) bool { return r.testTimer.Running() && r.queue[0] == d }

func (r *round) beginIfDue() {
	l := r.link
	if l.engine.suspended {
		return
	}
	if r.running() {
		if r.wantWork && !r.work {
			r.hurry()
		}
		return
	}
	r.queue = filter(l.dataLinks, (*dataLink).testable)
	r.work, r.all, r.wantWork, r.wantAll = r.wantWork, r.wantAll, false, false
	for _, d := range l.dataLinks {
		if !d.testable() {
			d.due = notDue
		}
	}
	if !r.running() {
		return
	}
	offer := wire.BeginVerify{
		Flags: wire.VerifyPorts, Interval: milliseconds(l.engine.config.TestInterval), DataLinks: uint32(len(r.queue)),
		Encoding: l.config.Encoding, Transport: wire.TransportPayload, Rate: l.config.Bandwidth,
	}
	if r.all {
		offer.Flags |= wire.VerifyAllLinks
	}
	r.since = l.engine.clock.Now()
	// REMOTE_LINK_ID is left out: the fibres may have moved since it was learned.
	r.begin.send(r.work, wire.TypeBeginVerify, l.localID(), l.neighbour.ids.next(), offer)
}

// hurry makes work of a routine round, because another waits behind it.
func (r *round) hurry() {
	r.work = true
	if r.begin.busy() {
		r.begin.send(true, wire.TypeBeginVerify, r.begin.message.Objects...)
	} else {
		r.sendTest()
	}
}

func (r *round) receiveBeginAnswer(m wire.Message) bool {
	if !r.begin.answered(m) {
		return false
	}
	r.link.touch()
	if m.Type == wire.TypeBeginVerifyNack {
		r.refusal = get[wire.BeginVerifyError](m).String()
		for _, d := range r.link.dataLinks {
			d.due = notDue // until the retry (RFC 4204 §12.5.3)
		}
		r.stop()
		return true
	}
	r.id, r.lastStatus, r.refusal = get[wire.VerifyID](m), latest{}, ""
	r.farWait = get[wire.BeginVerifyAck](m).DeadInterval.Duration()
	r.roundTrip = r.link.engine.clock.Now().Sub(r.since)
	r.testNext()
	return true
}

// testNext passes over data links that have been allocated meanwhile.
func (r *round) testNext() {
	for r.running() {
		d := r.queue[0]
		testable := d.testable()
		d.due = notDue
		if testable {
			r.since, r.repeating = r.link.engine.clock.Now(), false
			r.sendTest()
			return
		}
		r.queue = r.queue[1:]
	}
	r.finish()
}

func (r *round) sendTest() {
	e, d := r.link.engine, r.queue[0]
	if e.clock.Now().Sub(r.since) > roundPatience*e.config.TestDeadInterval {
		r.finish() // the neighbour's silence says nothing about the fibre
		return
	}
	test := wire.Message{Type: wire.TypeTest, Objects: []wire.Object{wire.LocalInterfaceID{ID: unnumbered(d.id)}, r.id}}
	if b, ok := e.encode(test); ok {
		e.host.SendTest(d.id, b)
	}
	startTimer(r.testTimer, e.config.TestInterval, r.work)
}

// receiveTestStatus reports whether the message belongs to this round.
func (r *round) receiveTestStatus(m wire.Message) bool {
	if !r.testTimer.Running() || get[wire.VerifyID](m) != r.id {
		return false
	}
	if !r.lastStatus.advance(get[wire.MessageID](m)) {
		return true
	}
	d := r.queue[0]
	far := farEnd{gmpls.LinkID(get[wire.LocalLinkID](m).Number), gmpls.InterfaceID(get[wire.LocalInterfaceID](m).Number)}
	switch {
	case m.Type == wire.TypeTestStatusFailure:
		if !r.takeFailure() {
			return true
		}
	case get[wire.RemoteInterfaceID](m).ID == unnumbered(d.id) && far.link != 0 && far.port != 0:
		d.testPassed(far)
	default:
		return true
	}
	r.link.touch()
	r.queue = r.queue[1:]
	r.testNext()
	return true
}

// takeFailure scores a TestStatusFailure, and reports whether the round moves on.
func (r *round) takeFailure() bool {
	e, d := r.link.engine, r.queue[0]
	waited, first := e.clock.Now().Sub(r.since), d.failureScore == 0
	// If messages were lost or the link is long, the neighbour may have given up
	// before this data link's first Test could reach it.
	if !r.repeating && waited < max(e.config.TestDeadInterval/2, r.roundTrip+e.config.TestInterval) {
		return false
	}
	r.since, r.repeating = e.clock.Now(), true
	if waited > r.farWait+r.roundTrip+e.config.TestInterval {
		d.failureScore += lateFailure
	} else {
		d.failureScore += punctualFailure
	}
	r.link.touch()
	changesNothing := d.carrying() || d.astrayAgain && d.seenThere == LightOK || d.blamed && d.seenThere != LightOK
	if changesNothing || d.darknessProvesFault() || d.failureScore >= conclusiveScore {
		d.testFailed()
		return true
	}
	if first { // The other data links need not wait for the verdict.
		d.wantTest(dueAlways, r.work)
	}
	return first
}

// doubted reports whether Tests have timed out often enough to keep new services away.
func (d *dataLink) doubted() bool { return d.failureScore >= punctualFailure }

func (d *dataLink) testPassed(far farEnd) {
	d.learn(outgoing, far)
	d.line().passed(outward)
	d.verified, d.astray, d.astrayAgain, d.due = true, false, false, notDue
	d.blamed, d.failureScore = d.blamed && d.darknessProvesFault(), 0
}

func (d *dataLink) testFailed() {
	d.failureScore = 0
	switch {
	case d.carrying():
		// A port with traffic need not pass Test messages, and its light
		// shows a cut (RFC 4204 §5).
		return
	case d.seenThere == LightOK:
		if d.astray, d.astrayAgain = true, d.astray; !d.astrayAgain {
			d.wantTest(dueAlways, true)
		}
	default:
		d.blamed = true
	}
	d.disproved = true
}

func (r *round) finish() {
	r.stop()
	r.end.send(r.work, wire.TypeEndVerify, r.link.neighbour.ids.next(), r.id)
	r.link.touch()
}

func (r *round) stop() {
	r.queue = nil
	r.begin.cancel()
	r.end.cancel()
	r.testTimer.Stop()
}
