package node

import (
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// refusals has the engines' counts as they were after the last packet. An engine
// does not say whose packet it refused, but it was the one just given to it.
type refusals struct {
	lmp, rsvp uint64
	ospf      ospf.Drops
}

const malformed = "malformed"

// Receive takes in a packet from the control network. From a node that is not a
// neighbour only RSVP is heard, and OSPF on an attachment.
func (n *Node) Receive(p gmpls.Packet) {
	switch c := n.channelOf(p); {
	case p.Protocol == gmpls.RSVP && c == nil:
		n.integrity.Receive(gmpls.NodeIDFrom(p.From), p.Payload, n.receiveRSVP)
	case p.Protocol == gmpls.RSVP && !n.switchRead:
		n.integrity.Receive(c.Neighbour, p.Payload, n.overhear)
	case p.Protocol == gmpls.RSVP:
		n.integrity.Receive(c.Neighbour, p.Payload, n.receiveRSVP)
	case p.Protocol == gmpls.OSPF && n.attachmentAt(p.To) != 0:
		n.receiveOSPF(n.attachmentAt(p.To), 0, p)
	case c == nil:
		n.drop(0, p.Protocol, "stranger")
	case p.Protocol == gmpls.LMP:
		n.CheckSender(p)
		n.receiveLMP(c, p.Payload)
	case p.Protocol == gmpls.OSPF:
		n.receiveOSPF(ospf.InterfaceID(c.number), c.Neighbour, p)
	}
}

func (n *Node) receiveRSVP(from gmpls.NodeID, message []byte) {
	n.signaling.Receive(from, message)
	if n.world.Dropped != nil && rose(&n.refused.rsvp, n.signaling.Counters().Malformed) {
		n.drop(from, gmpls.RSVP, malformed)
	}
}

func (n *Node) receiveLMP(c *channel, message []byte) {
	n.lmp.Receive(lmp.ChannelID(c.number), message)
	if n.world.Dropped != nil && rose(&n.refused.lmp, n.lmp.Counters().Malformed) {
		n.drop(c.Neighbour, gmpls.LMP, malformed)
	}
}

// receiveOSPF tells of what an operator must mend, and not of what is merely early.
func (n *Node) receiveOSPF(id ospf.InterfaceID, from gmpls.NodeID, p gmpls.Packet) {
	n.ospf.Receive(id, p.From, p.Payload)
	if n.world.Dropped == nil {
		return
	}
	was, now := &n.refused.ospf, n.ospf.Counters().Dropped
	switch {
	case rose(&was.Malformed, now.Malformed), rose(&was.Checksum, now.Checksum):
		n.drop(from, gmpls.OSPF, malformed)
	case rose(&was.Authentication, now.Authentication):
		n.drop(from, gmpls.OSPF, "authentication")
	case rose(&was.Replay, now.Replay):
		n.drop(from, gmpls.OSPF, "replayed")
	case rose(&was.Stranger, now.Stranger):
		n.drop(from, gmpls.OSPF, "stranger")
	case rose(&was.Area, now.Area):
		n.drop(from, gmpls.OSPF, "area-mismatch")
	case rose(&was.HelloMismatch, now.HelloMismatch), rose(&was.Broadcast, now.Broadcast):
		n.drop(from, gmpls.OSPF, "hello-mismatch")
	case rose(&was.MTU, now.MTU):
		n.drop(from, gmpls.OSPF, "mtu-mismatch")
	}
}

func rose(last *uint64, now uint64) bool {
	was := *last
	*last = now
	return now > was
}

// drop names only neighbours, since anyone can make up an address.
func (n *Node) drop(sender gmpls.NodeID, protocol gmpls.Protocol, cause string) {
	if n.world.Dropped == nil {
		return
	}
	if n.inUse[sender] == nil {
		sender = 0
	}
	n.world.Dropped(sender, protocol, cause)
}
