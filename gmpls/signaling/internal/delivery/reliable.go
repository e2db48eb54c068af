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
	tries      int
	timer      *timer.Timer
}

// Send sends a message, and again with back-off until it is acknowledged or
// the rapid tries are used up. It is for errors, which a refresh brings again.
func (t *Transport) Send(to gmpls.NodeID, body rsvp.Body) { t.peer(to).send(body, false) }

// Insist sends a message until it is acknowledged, however long that takes.
func (t *Transport) Insist(to gmpls.NodeID, body rsvp.Body) { t.peer(to).send(body, true) }

// send returns the number that it gave the message.
func (p *peer) send(body rsvp.Body, persistent bool) uint32 {
	p.Transport.number++
	m := &transmission{peer: p, number: p.Transport.number, body: body, persistent: persistent}
	m.timer = p.clock.NewTimer(m.transmit)
	p.unacked[m.number] = m
	m.transmit()
	return m.number
}

// transmit is the exponential back-off of RFC 2961 §6.3.
func (m *transmission) transmit() {
	p := m.peer
	if m.tries >= rapidTries && !m.persistent {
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
	if !p.write(envelope, m.body) || p.plain {
		p.cancel(m.number)
		return
	}
	wait := min(p.config.Retransmit<<min(m.tries, 16), p.config.Refresh)
	if m.tries++; m.tries < rapidTries && !p.hello.lost {
		m.timer.Start(wait)
	} else {
		m.timer.StartIdle(wait)
	}
}

func (p *peer) cancel(number uint32) {
	if m := p.unacked[number]; m != nil {
		m.timer.Stop()
		delete(p.unacked, number)
		p.retire()
	}
}

func (p *peer) acknowledged(acks []rsvp.MessageID) {
	for _, id := range acks {
		if m := p.unacked[id.Number]; m != nil && id.Epoch == p.epoch {
			m.timer.Stop()
			delete(p.unacked, id.Number)
		}
	}
}

// retransmitAll starts every waiting message afresh, in its original order.
func (p *peer) retransmitAll() {
	for _, number := range slices.Sorted(maps.Keys(p.unacked)) {
		m := p.unacked[number]
		m.tries = 0
		m.transmit()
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
