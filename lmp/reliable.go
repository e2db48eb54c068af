package lmp

import (
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// sequence hands out message IDs (RFC 4204 §7).
type sequence wire.MessageID

// newSequence starts from the time, so that IDs go on rising across a restart.
func newSequence(clock *timer.Clock) sequence { return sequence(clock.Now().UnixMilli()) }

func (s *sequence) next() wire.MessageID {
	*s++
	return wire.MessageID(*s)
}

// before compares numbers that wrap (RFC 4204 §3.2.2, §7).
func before[T ~uint32](a, b T) bool { return int32(b-a) > 0 }

// latest is the highest message ID received about something, if any.
type latest struct {
	id   wire.MessageID
	seen bool
}

// advance records id, and reports whether it is higher than all before it.
func (l *latest) advance(id wire.MessageID) bool {
	if l.seen && !before(l.id, id) {
		return false
	}
	*l = latest{id, true}
	return true
}

// maxDoublings bounds the back-off, so that a neighbour is soon found again.
const maxDoublings = 3

// outbox repeats one message, with exponential back-off, until it is answered
// or replaced (RFC 4204 §10).
type outbox struct {
	engine   *Engine
	transmit func(m wire.Message, try int)
	timer    *timer.Timer
	message  wire.Message
	tries    int
	work     bool
	givesUp  bool // after the retry limit
}

func (e *Engine) newOutbox(transmit func(m wire.Message, try int)) *outbox {
	o := &outbox{engine: e, transmit: transmit}
	o.timer = e.newTimer(func() {
		if !o.givesUp || o.tries < e.config.RetryLimit {
			e.counters.retransmissions++
			o.try()
		}
	})
	return o
}

// send replaces any earlier message. With work set, the first tries keep the
// timer queue from being quiet.
func (o *outbox) send(work bool, t wire.Type, objects ...wire.Object) {
	o.message, o.tries, o.work = wire.Message{Type: t, Objects: objects}, 0, work
	o.try()
}

func (o *outbox) try() {
	config := &o.engine.config
	o.transmit(o.message, o.tries)
	startTimer(o.timer, config.RetransmitInterval<<min(o.tries, maxDoublings), o.work && o.tries < config.RetryLimit)
	o.tries++
}

func (o *outbox) busy() bool { return o.timer.Running() }
func (o *outbox) cancel()    { o.timer.Stop() }

// awaits reports whether answer acknowledges the message that is being repeated.
func (o *outbox) awaits(answer wire.Message) bool {
	return o.busy() && get[wire.MessageIDAck](answer) == acknowledge(o.message)
}

// answered is awaits, and stops the repetition if so.
func (o *outbox) answered(answer wire.Message) bool {
	if !o.awaits(answer) {
		return false
	}
	o.cancel()
	return true
}

func acknowledge(m wire.Message) wire.MessageIDAck { return wire.MessageIDAck(get[wire.MessageID](m)) }

// encode returns a message's bytes and counts it as sent. Only an answer that
// echoes an oversized question can fail, and the question then counts as dropped.
func (e *Engine) encode(m wire.Message) ([]byte, bool) {
	b, err := m.Marshal()
	if err != nil {
		e.counters.dropped++
		return nil, false
	}
	e.counters.sent[m.Type]++
	return b, true
}
