package lmp

import (
	"cmp"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

func (e *Engine) ownPace() wire.HelloConfig {
	return wire.HelloConfig{
		Negotiable:   true,
		Interval:     milliseconds(e.config.HelloInterval),
		DeadInterval: milliseconds(e.config.HelloDeadInterval),
	}
}

// acceptable refuses to do without Hellos, since nothing else watches a channel.
func (e *Engine) acceptable(pace wire.HelloConfig) bool {
	return pace.Interval >= milliseconds(e.config.MinHelloInterval) && pace.DeadInterval > pace.Interval
}

// propose sends a Config until it is answered (RFC 4204 §3.1).
func (c *channel) propose(pace wire.HelloConfig, work bool) {
	c.pace = pace
	objects := []wire.Object{wire.LocalCCID(c.id), c.ids.next(), wire.LocalNodeID(c.engine.config.Node), pace}
	if c.neighbour.wdm != nil {
		objects = append(objects, c.neighbour.wdmConfig())
	}
	c.proposal.send(work, wire.TypeConfig, objects...)
}

func (c *channel) fromNeighbour(m wire.Message) bool {
	return gmpls.NodeID(get[wire.LocalNodeID](m)) == c.neighbour.id
}

func (c *channel) receiveConfig(m wire.Message) bool {
	if !c.fromNeighbour(m) || c.state == ChannelDown || c.state == ChannelGoingDown {
		return false
	}
	id := get[wire.MessageID](m)
	isNew := c.lastConfig.advance(id)
	if c.state == ChannelConfSnd && c.engine.config.Node > c.neighbour.id {
		// The higher node ID wins (RFC 4204 §3.1). The loser is evidently
		// listening, so it need not wait for the next retransmission.
		c.send(wire.TypeConfig, c.proposal.message.Objects...)
		return true
	}
	if c.negotiated() && id != c.lastConfig.id {
		return false // out of order (RFC 4204 §7)
	}
	answer := []wire.Object{
		wire.LocalCCID(c.id), wire.LocalNodeID(c.engine.config.Node),
		wire.RemoteCCID(get[wire.LocalCCID](m)), acknowledge(m), wire.RemoteNodeID(c.neighbour.id),
	}
	if objections := c.objections(m); len(objections) > 0 {
		c.send(wire.TypeConfigNack, append(answer, objections...)...)
		if isNew || !c.negotiated() {
			c.handle(evNewConfErr)
		}
		return true
	}
	c.send(wire.TypeConfigAck, answer...)
	if isNew || !c.negotiated() {
		// A Config may have nothing but the LMP-WDM object.
		c.pace = cmp.Or(get[wire.HelloConfig](m), c.engine.ownPace())
		c.activate(m, evNewConfOK)
	}
	return true
}

// objections returns the CONFIG objects of a ConfigNack, or none if the Config
// is acceptable (RFC 4204 §12.3.3).
func (c *channel) objections(m wire.Message) []wire.Object {
	var objections []wire.Object
	e := c.engine
	if pace, ok := wire.Find[wire.HelloConfig](m); ok && !e.acceptable(pace) {
		if pace.Negotiable {
			pace = e.ownPace()
		}
		objections = append(objections, pace)
	}
	if o, objects := c.neighbour.wdmObjection(m); objects {
		objections = append(objections, o)
	}
	for _, o := range wire.All[wire.Unknown](m) {
		if o.Class == wire.ClassConfig {
			objections = append(objections, o)
		}
	}
	return objections
}

func (c *channel) receiveConfigAnswer(m wire.Message) bool {
	if !c.fromNeighbour(m) || !c.proposal.awaits(m) || ChannelID(get[wire.RemoteCCID](m)) != c.id ||
		gmpls.NodeID(get[wire.RemoteNodeID](m)) != c.engine.config.Node {
		return false
	}
	if m.Type == wire.TypeConfigAck {
		c.activate(m, evConfDone)
		return true
	}
	// Without an acceptable alternative, the Config goes on being repeated.
	if pace := get[wire.HelloConfig](m); pace.Negotiable && pace != c.pace && c.engine.acceptable(pace) {
		c.propose(pace, true)
	}
	return true
}

func (c *channel) activate(m wire.Message, event channelEvent) {
	c.remote = get[wire.LocalCCID](m)
	if m.Flags&wire.Restart != 0 {
		c.neighbour.restarted = true
	}
	c.handle(event)
}
