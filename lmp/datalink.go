package lmp

import (
	"cmp"
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// farEnd is a port of the neighbour. The zero value means unknown.
type farEnd struct {
	link gmpls.LinkID
	port gmpls.InterfaceID
}

func (f farEnd) known() bool    { return f != farEnd{} }
func (f farEnd) String() string { return fmt.Sprintf("interface %d of link %d", f.port, f.link) }

// dataLink is a port with its two fibres.
type dataLink struct {
	link              *link
	id                gmpls.InterfaceID
	expected          gmpls.InterfaceID
	transmit, receive DataLinkState

	// What the host says.
	allocated    bool
	receiving    Light
	sending      bool
	sendingSince time.Time
	drained      time.Time // when the last of any earlier light has reached the neighbour

	// Verification (RFC 4204 §5).
	to, from       farEnd // where the outgoing fibre ends, and the incoming one begins
	source         MappingSource
	verified       bool         // the outgoing fibre has been shown to end at to
	failureScore   int          // of the Tests that have timed out since the last verdict
	astray         bool         // Test messages do not arrive, although light does
	astrayAgain    bool         // in a second test, so it was no repair in mid-test
	stranger       gmpls.NodeID // the wrong node, whose Test messages arrive here
	disproved      bool         // some test went against a mapping, so only tests can make one
	allocatedThere bool         // by the neighbour's word after a restart
	due            testDue
	// serves is the far port on which the present services were set up, if any.
	serves gmpls.InterfaceID

	// Correlation (RFC 4204 §4).
	agreed     bool
	difference string // between the properties here and there
	refusal    string // the neighbour's error code

	// Fault management (RFC 4204 §6).
	lost        bool      // the supervisory light went out
	blamed      bool      // this node has localised a fault to the outgoing fibre
	blamedThere bool      // the neighbour says that its signal does not arrive here
	seenThere   Light     // what the neighbour receives
	litAt       time.Time // when it said that light arrives
	darkAt      time.Time // when it said that it receives nothing
	answered    bool      // that report has had its answer
	caughtUp    bool      // it has had time to notice the light that is being sent
	heard       [2]heard  // about the outgoing fibre, and the incoming one
	blameTimer  *timer.Timer

	quality      quality
	trail        trail
	confirmation confirmation
	// identification is nil unless the link has Identify set.
	identification *identification
}

func newDataLink(l *link, config DataLinkConfig) *dataLink {
	d := &dataLink{link: l, id: config.ID, expected: config.Remote, transmit: DataLinkDown, receive: DataLinkDown}
	d.heard = [2]heard{l.neighbour.nothingHeard(), l.neighbour.nothingHeard()}
	d.blameTimer = l.engine.newTimer(l.touch)
	n := l.neighbour
	d.quality.timer = l.engine.newTimer(l.touch)
	d.trail = trail{monitor: n.newOutbox(), mismatch: n.newOutbox()}
	d.confirmation = confirmation{question: n.newOutbox(), timer: l.engine.newTimer(d.confirm), doubts: map[gmpls.Label]doubt{}}
	d.confirmation.question.givesUp = true // The neighbour may not know the message (RFC 5818 §6).
	if l.config.Identify {
		d.identification = newIdentification(d)
	}
	if d.verified = l.config.NoTest; l.config.NoTest && !d.learnsMapping() {
		d.to = farEnd{l.config.Remote, config.Remote}
		d.from, d.source = d.to, MappingConfigured
	}
	return d
}

// stop ends the data link's own timers and exchanges.
func (d *dataLink) stop() {
	d.blameTimer.Stop()
	d.quality.timer.Stop()
	d.trail.stop()
	d.confirmation.stop()
	d.stopIdentifying()
}

// receiveAnswer reports whether m answers a message about this data link alone.
func (d *dataLink) receiveAnswer(m wire.Message) bool {
	switch m.Type {
	case wire.TypeTraceMonitorAck, wire.TypeTraceMonitorNack:
		if id, sending := d.identification, d.link.engine.lights.sending; id != nil {
			return id.announcer.answered(m) || sending != nil && sending.dataLink == d && sending.receiveAnswer(m) || d.receiveMonitorAnswer(m)
		}
		return d.receiveMonitorAnswer(m)
	case wire.TypeTraceMismatchAck:
		return d.trail.mismatch.answered(m)
	case wire.TypeConfirmStatusAck, wire.TypeConfirmStatusNack:
		return d.receiveConfirmAnswer(m)
	}
	return false
}

// outgoingEnd and incomingEnd take each fibre to end where the other of the pair
// does, until it is known.
func (d *dataLink) outgoingEnd() farEnd { return cmp.Or(d.to, d.from) }
func (d *dataLink) incomingEnd() farEnd { return cmp.Or(d.from, d.to) }

func (d *dataLink) mapped() bool    { return d.to.known() && d.to == d.from }
func (d *dataLink) wiredWell() bool { return d.mapped() && d.miswiring() == "" }

// noteService remembers where the fibres lead for as long as they are allocated.
func (d *dataLink) noteService() {
	if !d.allocated {
		d.serves = 0
	} else if d.serves == 0 && d.agreed {
		d.serves = d.to.port
	}
}

// moved reports whether the fibres have been plugged elsewhere under their
// services, whose light then meets the cross-connects of others.
func (d *dataLink) moved() bool {
	elsewhere := func(far farEnd) bool { return far.known() && far.port != d.serves }
	return d.serves != 0 && (elsewhere(d.to) || elsewhere(d.from) || d.stranger != 0)
}

// suspect reports whether anything but the control channel keeps the data link
// from being usable.
func (d *dataLink) suspect() bool {
	return !d.wiredWell() || !d.agreed || !d.verified || d.astray || d.blamed || d.blamedThere || d.lost ||
		d.trail.refuted || d.doubted()
}

// carrying reports whether the data link has traffic that a test might disturb.
func (d *dataLink) carrying() bool {
	return (d.allocated || d.allocatedThere) && d.verified && !d.blamed && !d.astray
}

func outgoing(d *dataLink) *farEnd { return &d.to }
func incoming(d *dataLink) *farEnd { return &d.from }

// learn records what a Test message showed of one fibre of the pair.
func (d *dataLink) learn(fibre func(*dataLink) *farEnd, far farEnd) {
	d.source = MappingTested
	d.link.touch()
	if *fibre(d) == far {
		return
	}
	for _, other := range d.link.neighbour.dataLinks {
		if fibre(other).port == far.port && !other.link.config.NoTest {
			other.forget()
		}
	}
	if d.mapped() {
		d.forget() // fibres move in pairs, so the other is in doubt too
	}
	d.remap(func() { *fibre(d) = far })
}

// forget drops a mapping that has proved wrong, and looks for the right one.
func (d *dataLink) forget() {
	d.remap(func() { d.to, d.from = farEnd{}, farEnd{} })
	d.verified, d.disproved = false, true
	d.wantTest(dueAlways, true)
}

// remap changes the mapping, and voids what was agreed or heard under the old one.
func (d *dataLink) remap(change func()) {
	out, in := d.outgoingEnd(), d.incomingEnd()
	change()
	if out != d.outgoingEnd() {
		d.seenThere, d.heard[outward] = LightUnknown, d.link.neighbour.nothingHeard()
		d.qualityReported(false)
		d.trail.monitor.cancel()
		d.trail.due = true
	}
	if in != d.incomingEnd() {
		d.blamedThere, d.heard[inward] = false, d.link.neighbour.nothingHeard()
		d.quality.blamedThere = false
	}
	d.agreed, d.difference, d.refusal = false, "", ""
	l := d.link
	l.summary.cancel()
	l.summarised, l.published, l.requestDue = nil, nil, true
	l.touch()
}

// advanceStates raises the events of RFC 4204 §11.3 that the facts call for.
func (d *dataLink) advanceStates() {
	sound := d.wiredWell() && d.difference == "" && d.refusal == "" && !d.trail.wrong() && !d.trail.refuted && d.misidentification() == ""
	d.advance(activeMachine, &d.transmit, sound && d.verified && !d.transmitFailed() && !d.astray, d.link.round.testing(d))
	d.advance(passiveMachine, &d.receive, sound && !d.receiveFailed(), d.listenedTo())
}

func (d *dataLink) advance(m machine[DataLinkState, dataLinkEvent], state *DataLinkState, good, inTest bool) {
	inTest = inTest && (!good || !d.allocated)
	raise := func(when bool, events ...dataLinkEvent) {
		for _, event := range events {
			if when {
				m.step(state, event)
			}
		}
	}
	raise(!good, evLocalizeFail, evdcDown)
	raise(!d.allocated, evLnkDealloc)
	raise(inTest, evStartTst)
	raise(!inTest && !good, evTestFail)
	raise(!inTest && good, evTestOK)
	raise(d.allocated, evLnkAlloc)
}
