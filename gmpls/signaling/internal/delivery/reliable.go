package delivery

import (
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// rapidTries is the rapid retry limit, Rl of RFC 2961 §6.2.
const rapidTries = 5

// transmission is a message that waits for its acknowledgement.
type transmission struct {
	peer   *peer
	number uint32
	body   rsvp.Body
	// persistent is set if the message is to go on, at the refresh period,
	// after the rapid tries.
	persistent bool
	watch      Watch
	tries      int
	timer      *timer.Timer
}

// Send sends a message, and again with back-off until it is acknowledged or
// the rapid tries are used up. It is for errors, which a refresh brings again.
func (t *Transport) Send(to gmpls.NodeID, body rsvp.Body) { t.peer(to).send(body, false) }

// SendInThisLife is Send for a message that would mislead a neighbour which has
// restarted since, and so cannot tell that it is old.
func (t *Transport) SendInThisLife(to gmpls.NodeID, body rsvp.Body) {
	p := t.peer(to)
	life := p.hello.instance
	if m := p.unacked[p.send(body, false)]; m != nil {
		m.watch.Wanted = func() bool { return p.hello.instance == life }
	}
}

// SendOnce asks for no acknowledgement. It counts as a repeat, so that the
// control channels take turns.
func (t *Transport) SendOnce(to gmpls.NodeID, body rsvp.Body) {
	p := t.peer(to)
	p.number++
	envelope := p.envelope(maxRiding)
	envelope.ID = &rsvp.MessageID{Epoch: p.epoch, Number: p.number}
	p.write(envelope, body, true)
	p.retire()
}

// Watch follows a message. Any function may be nil.
type Watch struct {
	// Wanted is asked before each repetition, which it can call off.
	Wanted func() bool
	// Unanswered hears of each repetition.
	Unanswered func(rsvp.MessageID)
	// Done hears that the message was acknowledged, or given up.
	Done func()
}

// Insist sends a message until it is acknowledged, however long that takes.
func (t *Transport) Insist(to gmpls.NodeID, body rsvp.Body, watch Watch) {
	p := t.peer(to)
	if m := p.unacked[p.send(body, true)]; m != nil {
		m.watch = watch
	} else if watch.Done != nil {
		watch.Done()
	}
}

func (m *transmission) finish() {
	m.timer.Stop()
	delete(m.peer.unacked, m.number)
	if carriesState(m.body) {
		m.peer.undelivered--
	}
	if m.watch.Done != nil {
		m.watch.Done()
	}
}

// send returns the number that it gave the message.
func (p *peer) send(body rsvp.Body, persistent bool) uint32 {
	p.number++
	m := &transmission{peer: p, number: p.number, body: body, persistent: persistent}
	m.timer = p.clock.NewTimer(m.transmit)
	p.unacked[m.number] = m
	if carriesState(body) {
		p.undelivered++
	}
	m.transmit()
	return m.number
}

// transmit is the exponential back-off of RFC 2961 §6.3.
func (m *transmission) transmit() {
	p := m.peer
	if m.tries >= rapidTries && !m.persistent || m.watch.Wanted != nil && !m.watch.Wanted() {
		p.cancel(m.number)
		return
	}
	if m.tries > 0 {
		p.Counters.Retransmitted++
	}
	envelope := p.envelope(maxRiding)
	if !p.plain {
		envelope.ID, envelope.AckDesired = &rsvp.MessageID{Epoch: p.epoch, Number: m.number}, true
	}
	if !p.write(envelope, m.body, m.tries > 0) || p.plain {
		p.cancel(m.number)
		return
	}
	wait := min(p.config.Retransmit<<min(m.tries, 16), p.config.Refresh)
	if m.tries++; m.tries < rapidTries && !p.hello.lost {
		m.timer.Start(wait)
	} else {
		m.timer.StartIdle(wait)
	}
	if m.watch.Unanswered != nil {
		m.watch.Unanswered(*envelope.ID)
	}
}

func (p *peer) cancel(number uint32) {
	if m := p.unacked[number]; m != nil {
		m.finish()
		p.retire()
	}
}

func (p *peer) acknowledged(acks []rsvp.MessageID) {
	for _, id := range acks {
		if m := p.unacked[id.Number]; m != nil && id.Epoch == p.epoch {
			m.finish()
		}
	}
}

// retransmitAll starts every waiting message afresh, in its original order.
func (p *peer) retransmitAll() {
	for _, number := range slices.Sorted(maps.Keys(p.unacked)) {
		if m := p.unacked[number]; m != nil {
			m.tries = 0
			m.transmit()
		}
	}
}

// rejectsIDs recognises the error of a neighbour that does not know
// MESSAGE_ID, and sends everything again without (RFC 2961 §4.8).
func (p *peer) rejectsIDs(body rsvp.Body) bool {
	var cause rsvp.Cause
	switch body := body.(type) {
	case *rsvp.PathErr:
		cause = body.Error.Cause
	case *rsvp.ResvErr:
		cause = body.Error.Cause
	}
	if cause.Code() != rsvp.CodeUnknownClass || rsvp.Class(cause.Value()>>8) != rsvp.ClassMessageID {
		return false
	}
	p.plain = true
	p.retransmitAll()
	return true
}
