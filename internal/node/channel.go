package node

import (
	"fmt"
	"net/netip"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/lmp"
	lmpwire "github.com/gmplsd/gmplsd/lmp/wire"
	"github.com/gmplsd/gmplsd/ted/ospf"
	ospfwire "github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// channel is a control channel. LMP and OSPF both know it by its number.
type channel struct {
	Channel
	number uint32
	wasUp  bool
}

// controlNetwork maps between addresses and channels.
type controlNetwork struct {
	// channels[i] has the number i+1.
	channels []*channel
	byRemote map[netip.Addr][]*channel
	// inUse has the channel that RSVP takes to each neighbour. It follows LMP.
	inUse map[gmpls.NodeID]*channel
}

func (n *Node) addChannels() error {
	n.byRemote, n.inUse = map[netip.Addr][]*channel{}, map[gmpls.NodeID]*channel{}
	for i, config := range n.config.Channels {
		for _, other := range n.byRemote[config.Remote] {
			if other.Local == config.Local || other.Neighbour != config.Neighbour {
				return fmt.Errorf("two control channels to %v cannot be told apart", config.Remote)
			}
		}
		c := &channel{Channel: config, number: uint32(i + 1)}
		n.channels = append(n.channels, c)
		n.byRemote[c.Remote] = append(n.byRemote[c.Remote], c)
		if n.inUse[c.Neighbour] == nil {
			n.inUse[c.Neighbour] = c
		}
	}
	return nil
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

// Receive takes in a packet from the control network. Only RSVP is heard from
// a node that is not a neighbour.
func (n *Node) Receive(p gmpls.Packet) {
	switch c := n.channelOf(p); {
	case c == nil && p.Protocol == gmpls.RSVP:
		n.signaling.Receive(gmpls.NodeIDFrom(p.From), p.Payload)
	case c == nil:
	case p.Protocol == gmpls.RSVP:
		n.signaling.Receive(c.Neighbour, p.Payload)
	case p.Protocol == gmpls.LMP:
		n.lmp.Receive(lmp.ChannelID(c.number), p.Payload)
	case p.Protocol == gmpls.OSPF:
		n.ospf.Receive(ospf.InterfaceID(c.number), p.From, p.Payload)
	}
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
