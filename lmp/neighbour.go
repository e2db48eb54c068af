package lmp

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// neighbour is an LMP adjacency: the control channels and links to one node.
type neighbour struct {
	engine    *Engine
	id        gmpls.NodeID
	channels  []*channel
	links     []*link
	dataLinks []*dataLink
	listeners []*listener
	farewells []*outbox // about data links that were removed
	wdm       wdmRole   // nil between two nodes

	inUse           *channel // nil while no channel is up
	ids             sequence
	lastStatus      latest // of its ChannelStatus messages, about any link
	restarted       bool   // it has lost its state, and has not been told ours yet
	knowsOurRestart bool

	// identifies is set once it has shown that it understands announcements.
	identifies    bool
	announcements []heardAnnouncement
}

func newNeighbour(e *Engine, id gmpls.NodeID) *neighbour {
	return &neighbour{engine: e, id: id, ids: newSequence(e.clock)}
}

func (n *neighbour) up() bool { return n.inUse != nil }

// channelChanged chooses the channel in use, which keeps that role for as long
// as it is up, and tells the links when the adjacency comes or goes.
func (n *neighbour) channelChanged(c *channel) {
	switch {
	case c.state == ChannelUp && (!n.up() || n.restarted):
		// After a restart, other channels may only seem to be up.
		if n.inUse = c; n.restarted {
			n.lastStatus, n.identifies, n.announcements = latest{}, false, nil
		}
		for _, l := range n.links {
			l.adjacencyUp(n.restarted)
		}
		if n.wdm != nil {
			n.wdm.adjacencyChanged(n.restarted)
		}
		n.restarted = false
	case c.state != ChannelUp && c == n.inUse:
		n.failOver()
	}
	e := n.engine
	if n.up() {
		e.touchedChannels = append(e.touchedChannels, n.inUse)
	}
	e.touchedChannels = append(e.touchedChannels, n.channels...)
}

func (n *neighbour) failOver() {
	if up := n.channelsUp(); len(up) > 0 {
		n.inUse = up[0]
		return
	}
	n.inUse = nil
	if n.wdm != nil {
		n.wdm.adjacencyChanged(false)
	}
	for len(n.farewells) > 0 {
		shift(&n.farewells).cancel()
	}
	for len(n.listeners) > 0 {
		n.listeners[0].close()
	}
	for _, l := range n.links {
		l.adjacencyDown()
	}
}

func (n *neighbour) channelsUp() []*channel {
	return filter(n.channels, func(c *channel) bool { return c.state == ChannelUp })
}

func filter[T any](all []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range all {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// newOutbox returns an outbox whose retransmissions take turns on the channels
// that are up, since a channel is dead for a while before its Hellos show it.
func (n *neighbour) newOutbox() *outbox {
	return n.engine.newOutbox(func(m wire.Message, try int) {
		if up := n.channelsUp(); len(up) > 0 {
			up[(slices.Index(up, n.inUse)+try)%len(up)].send(m.Type, m.Objects...)
		}
	})
}

// receive takes a message about links, and answers on the channel that brought
// it. Only this neighbour's own links are ever looked at.
func (n *neighbour) receive(c *channel, m wire.Message) bool {
	if n.wdm != nil {
		return n.wdm.receive(c, m)
	}
	switch m.Type {
	case wire.TypeBeginVerify:
		return n.receiveBeginVerify(c, m)
	case wire.TypeEndVerify:
		n.receiveEndVerify(c, m)
	case wire.TypeTestStatusSuccess, wire.TypeTestStatusFailure:
		c.send(wire.TypeTestStatusAck, acknowledge(m), get[wire.VerifyID](m))
		return slices.ContainsFunc(n.links, func(l *link) bool { return l.round.receiveTestStatus(m) })
	case wire.TypeTestStatusAck:
		return slices.ContainsFunc(n.listeners, func(s *listener) bool { return s.receiveAck(m) })
	case wire.TypeLinkSummary:
		return n.receiveSummary(c, m)
	case wire.TypeChannelStatus:
		return n.receiveChannelStatus(c, m)
	case wire.TypeChannelStatusRequest:
		n.receiveStatusRequest(c, m)
	case wire.TypeTraceMonitor, wire.TypeTraceRequest, wire.TypeInsertTrace:
		return n.receiveIdentification(c, m) || n.receiveTraceQuestion(c, m)
	case wire.TypeTraceMismatch:
		n.receiveTraceMismatch(c, m)
	case wire.TypeConfirmStatus:
		n.receiveConfirm(c, m)
	default:
		return n.receiveFarewellAck(m) || slices.ContainsFunc(n.links, func(l *link) bool { return l.receiveAnswer(m) })
	}
	return true
}

// link returns the link to this neighbour that has the given local ID, or nil.
func (n *neighbour) link(id wire.ID) *link {
	if l := n.engine.linkByID[gmpls.LinkID(id.Number)]; l != nil && l.neighbour == n {
		return l
	}
	return nil
}

// linksTo returns the links that meet one of the neighbour's: one, unless
// fibres are crossed or not yet known.
func (n *neighbour) linksTo(id wire.ID) []*link {
	remote := gmpls.LinkID(id.Number)
	return filter(n.links, func(l *link) bool {
		return remote != 0 && slices.ContainsFunc(l.dataLinks, func(d *dataLink) bool {
			return d.to.link == remote || d.from.link == remote
		})
	})
}
