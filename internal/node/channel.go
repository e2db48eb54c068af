package node

import (
	"fmt"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	lmpwire "github.com/gmplsd/gmplsd/lmp/wire"
	ospfwire "github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// channel is a control channel. LMP and OSPF both know it by its number, which
// is never given to another.
type channel struct {
	Channel
	number    uint32
	up, wasUp bool
	// overdue is set once it has had the time to come up.
	overdue bool
	// repeats counts the RSVP messages that had no answer while it was in use.
	repeats int
	// leaving is set from its removal until LMP has taken it down.
	leaving bool
	// mismatchExpiry, once a Config has come, ends the alarm about its node ID.
	mismatchExpiry *timer.Timer
}

// controlNetwork maps between addresses and channels.
type controlNetwork struct {
	// channels is in the order of their numbers, and lacks those that are leaving.
	channels   []*channel
	lastNumber uint32
	byNumber   map[uint32]*channel
	// byRemote has the newest first, so that none that is leaving hides its successor.
	byRemote map[netip.Addr][]*channel
	// inUse has the channel that RSVP takes to each neighbour. It follows LMP.
	inUse map[gmpls.NodeID]*channel
}

func (n *Node) addChannels() error {
	n.byNumber, n.byRemote, n.inUse = map[uint32]*channel{}, map[netip.Addr][]*channel{}, map[gmpls.NodeID]*channel{}
	for _, config := range n.config.Channels {
		for _, other := range n.byRemote[config.Remote] {
			if other.Local == config.Local || other.Neighbour != config.Neighbour {
				return fmt.Errorf("two control channels to %v cannot be told apart", config.Remote)
			}
		}
		n.addChannel(config)
	}
	return nil
}

func (c *controlNetwork) addChannel(config Channel) *channel {
	c.lastNumber++
	added := &channel{Channel: config, number: c.lastNumber}
	c.channels, c.byNumber[added.number] = append(c.channels, added), added
	c.byRemote[added.Remote] = slices.Insert(c.byRemote[added.Remote], 0, added)
	if c.inUse[added.Neighbour] == nil {
		c.inUse[added.Neighbour] = added
	}
	return added
}

// retire leaves a channel to LMP alone, until forget.
func (c *controlNetwork) retire(old *channel) {
	old.leaving = true
	c.channels = without(c.channels, old)
	if c.inUse[old.Neighbour] != old {
		return
	}
	delete(c.inUse, old.Neighbour)
	if i := slices.IndexFunc(c.channels, func(other *channel) bool { return other.Neighbour == old.Neighbour }); i >= 0 {
		c.inUse[old.Neighbour] = c.channels[i]
	}
}

func (c *controlNetwork) forget(old *channel) {
	delete(c.byNumber, old.number)
	if c.byRemote[old.Remote] = without(c.byRemote[old.Remote], old); len(c.byRemote[old.Remote]) == 0 {
		delete(c.byRemote, old.Remote)
	}
}

func without[T comparable](all []T, item T) []T {
	return slices.DeleteFunc(all, func(other T) bool { return other == item })
}

// channelOf returns the channel that a packet came by, if any.
func (c *controlNetwork) channelOf(p gmpls.Packet) *channel {
	candidates := c.byRemote[p.From]
	for _, candidate := range candidates {
		if candidate.Local == p.To || len(candidates) == 1 {
			return candidate
		}
	}
	return nil
}

func (n *Node) send(protocol gmpls.Protocol, c *channel, payload []byte) {
	n.world.Send(gmpls.Packet{Protocol: protocol, From: c.Local, To: c.Remote, Payload: payload})
}

// Urgencies is the number of levels that Urgency returns.
const Urgencies = 3

// Urgency says in which order to serve waiting packets, lowest first. Hellos
// come first, so that load never passes for failure. Flooding comes last, as
// signalling can do with a stale TED.
func Urgency(p gmpls.Packet) int {
	switch {
	case p.Protocol == gmpls.RSVP && rsvp.PeekType(p.Payload) == rsvp.TypeHello,
		p.Protocol == gmpls.LMP && lmpwire.PeekType(p.Payload) == lmpwire.TypeHello,
		p.Protocol == gmpls.OSPF && ospfwire.PeekType(p.Payload) == ospfwire.TypeHello:
		return 0
	case p.Protocol == gmpls.OSPF:
		return 2
	default:
		return 1
	}
}

// nextChannel takes turns among the channels to a neighbour, for a message that
// had no answer. LMP needs seconds to notice that the one in use is dead.
func (c *controlNetwork) nextChannel(inUse *channel) *channel {
	usable := slices.DeleteFunc(slices.Clone(c.channels), func(other *channel) bool { return other.Neighbour != inUse.Neighbour || !other.up })
	if len(usable) == 0 {
		return inUse
	}
	inUse.repeats++
	return usable[(max(slices.Index(usable, inUse), 0)+inUse.repeats)%len(usable)]
}
