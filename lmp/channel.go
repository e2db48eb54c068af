package lmp

import (
	"math"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// channel is a control channel (RFC 4204 §3).
type channel struct {
	engine    *Engine
	neighbour *neighbour
	id        ChannelID
	state     ChannelState
	disabled  bool
	removed   bool // it is forgotten as soon as it is down
	reported  ChannelStatus

	ids        sequence
	proposal   *outbox
	lastConfig latest
	remote     wire.LocalCCID
	pace       wire.HelloConfig

	hello      wire.Hello // the next to send
	hellosSent int        // in this state
	helloTimer *timer.Timer
	holdTimer  *timer.Timer
}

func newChannel(n *neighbour, id ChannelID) *channel {
	e := n.engine
	c := &channel{engine: e, neighbour: n, id: id, state: ChannelDown, ids: newSequence(e.clock)}
	c.proposal = e.newOutbox(func(m wire.Message, _ int) { c.send(m.Type, m.Objects...) })
	c.helloTimer = e.newTimer(c.keepAlive)
	c.holdTimer = e.newTimer(c.holdExpired)
	c.reported = c.status()
	return c
}

// handle applies an event, and begins whatever the new state does.
func (c *channel) handle(event channelEvent) {
	if !channelMachine.step(&c.state, event) {
		return
	}
	c.proposal.cancel()
	c.helloTimer.Stop()
	c.holdTimer.Stop()
	c.hellosSent = 0
	switch c.state {
	case ChannelDown:
		c.lastConfig = latest{}
	case ChannelConfSnd:
		c.lastConfig = latest{}
		// A neighbour that has fallen silent is not work on its way.
		c.propose(c.engine.ownPace(), event == evBringUp)
	case ChannelConfRcv:
		c.holdTimer.StartIdle(c.engine.config.HelloDeadInterval)
	case ChannelActive:
		c.hello = wire.Hello{TxSeqNum: 1}
		fallthrough
	case ChannelUp, ChannelGoingDown:
		c.holdTimer.StartIdle(c.pace.DeadInterval.Duration())
		c.keepAlive()
	}
	c.neighbour.channelChanged(c)
}

func (c *channel) bringUp() {
	if c.engine.started && !c.disabled {
		c.handle(evBringUp)
	}
}

// disable takes the channel down gracefully (RFC 4204 §3.2.3), and keeps it down.
func (c *channel) disable() {
	c.disabled = true
	c.handle(evAdminDown)
}

func (c *channel) holdExpired() {
	if c.state == ChannelGoingDown {
		c.handle(evDownTimer)
	} else {
		c.handle(evHoldTimer)
	}
}

func (c *channel) negotiated() bool { return c.state == ChannelActive || c.state == ChannelUp }

// receive takes a valid message, and reports whether it was of any use.
func (c *channel) receive(m wire.Message) bool {
	switch {
	case m.Type == wire.TypeHello:
		return c.receiveHello(wire.HelloMessage{Flags: m.Flags, Channel: get[wire.LocalCCID](m), Hello: get[wire.Hello](m)})
	case m.Flags&wire.ControlChannelDown != 0:
		return c.neighbourGoesDown()
	case m.Type == wire.TypeConfig:
		return c.receiveConfig(m)
	case m.Type == wire.TypeConfigAck || m.Type == wire.TypeConfigNack:
		return c.receiveConfigAnswer(m)
	}
	return c.negotiated() && c.neighbour.up() && c.neighbour.receive(c, m)
}

// receiveHello follows RFC 4204 §3.2.2.
func (c *channel) receiveHello(m wire.HelloMessage) bool {
	tx, rcv := m.Hello.TxSeqNum, m.Hello.RcvSeqNum
	switch {
	case m.Channel != c.remote:
		return false
	case m.Flags&wire.ControlChannelDown != 0:
		return c.neighbourGoesDown()
	case !c.negotiated():
		return false
	case tx != 1 && c.hello.RcvSeqNum != 0 && before(tx, c.hello.RcvSeqNum):
		return false // overtaken
	case rcv > 1 && before(c.hello.TxSeqNum, rcv):
		return false // answers a Hello that was never sent
	}
	c.hello.RcvSeqNum = tx
	if rcv == c.hello.TxSeqNum {
		c.neighbour.knowsOurRestart = true
		if rcv == math.MaxUint32 {
			rcv = 1 // 0 and 1 are special
		}
		c.hello.TxSeqNum = rcv + 1
	}
	if c.state == ChannelUp {
		c.holdTimer.StartIdle(c.pace.DeadInterval.Duration())
	} else {
		c.handle(evHelloRcvd)
	}
	return true
}

// neighbourGoesDown follows RFC 4204 §3.2.3, and then waits for the neighbour
// to come back.
func (c *channel) neighbourGoesDown() bool {
	switch {
	case c.state == ChannelGoingDown:
		c.handle(evNbrGoesDn)
	case c.negotiated():
		c.sendHello(wire.ControlChannelDown)
		c.handle(evNbrGoesDn)
		c.handle(evBringUpPassive)
	default:
		return false
	}
	return true
}

// keepAlive sends a Hello and arranges the next. While the channel waits for an
// answer, the first few follow each other as retransmissions do.
func (c *channel) keepAlive() {
	c.sendHello(0)
	config, interval := &c.engine.config, c.pace.Interval.Duration()
	if c.state != ChannelUp && c.hellosSent < config.RetryLimit {
		c.hellosSent++
		c.helloTimer.Start(min(interval, config.RetransmitInterval))
		return
	}
	c.helloTimer.StartIdle(interval)
}

func (c *channel) sendHello(flags wire.Flags) {
	c.engine.counters.sent[wire.TypeHello]++
	c.engine.host.Send(c.id, wire.HelloMessage{Flags: flags | c.flags(), Channel: wire.LocalCCID(c.id), Hello: c.hello}.Marshal())
}

func (c *channel) send(t wire.Type, objects ...wire.Object) {
	if b, ok := c.engine.encode(wire.Message{Type: t, Flags: c.flags(), Objects: objects}); ok {
		c.engine.host.Send(c.id, b)
	}
}

func (c *channel) flags() wire.Flags {
	var flags wire.Flags
	if c.state == ChannelGoingDown {
		flags |= wire.ControlChannelDown
	}
	// A new engine cannot tell a first start from a restart, and has no state
	// either way (RFC 4204 §8).
	if !c.neighbour.knowsOurRestart {
		flags |= wire.Restart
	}
	return flags
}
