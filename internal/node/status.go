package node

import (
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/crossconnect/span"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp/integrity"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// Adjacency is the state of what a node is directly joined to: its switch, its
// neighbours and its links.
type Adjacency struct {
	// InContact is set while the driver has the switch, and Recovering during
	// the recovery period after a restart.
	InContact, Recovering bool
	Channels              []ChannelStatus
	Attachments           []AttachmentStatus
	Links                 []LinkStatus
	Carried               []CarriedLink
	Alarms                []Alarm
}

// ChannelStatus is what each protocol makes of a control channel.
type ChannelStatus struct {
	Channel
	LMP  lmp.ChannelStatus
	OSPF ospf.InterfaceStatus
	// RSVPUp is set while the neighbour's RSVP Hellos arrive, on any channel.
	RSVPUp bool
}

// AttachmentStatus is what OSPF makes of an attachment.
type AttachmentStatus struct {
	Attachment
	Status ospf.InterfaceStatus
}

// LinkStatus is the state of a TE link.
type LinkStatus struct {
	Link
	// Remote is the neighbour's ID for the link, or zero until it is known.
	Remote gmpls.LinkID
	State  lmp.LinkState
	Ports  []PortStatus
}

// PortStatus is the state of one fibre pair.
type PortStatus struct {
	Port       gmpls.Port
	LMP        lmp.DataLinkStatus
	Light      crossconnect.PortStatus
	Capability gmpls.Capability
	LSPs       int
	// Span says which working port the fibre carries. It is zero unless the link
	// is protected.
	Span span.Status
}

// Adjacency returns the state of the switch, the neighbours and the links.
func (n *Node) Adjacency() Adjacency {
	a := Adjacency{InContact: n.inContact, Recovering: n.signaling.Recovering(), Carried: n.CarriedLinks(), Alarms: n.Alarms()}
	lmpChannels, interfaces := n.lmp.Channels(), n.ospf.Interfaces()
	for i, c := range n.channels {
		status := ChannelStatus{Channel: c.Channel, LMP: lmpChannels[i], RSVPUp: n.signaling.NeighbourUp(c.Neighbour)}
		if j := slices.IndexFunc(interfaces, func(s ospf.InterfaceStatus) bool { return s.ID == ospf.InterfaceID(c.number) }); j >= 0 {
			status.OSPF = interfaces[j]
		}
		a.Channels = append(a.Channels, status)
	}
	for _, status := range interfaces {
		if status.ID >= firstAttachment {
			a.Attachments = append(a.Attachments, AttachmentStatus{n.config.Routing.Attachments[status.ID-firstAttachment], status})
		}
	}
	for _, l := range n.links {
		status, _ := n.lmp.Link(l.ID)
		link := LinkStatus{Link: l.Link, Remote: status.Remote, State: status.State}
		for i, f := range l.fibres {
			link.Ports = append(link.Ports, PortStatus{
				f.Port, status.DataLinks[i], f.light(), f.room().free, n.signaling.LSPsOn(f.ID), f.span(),
			})
		}
		a.Links = append(a.Links, link)
	}
	return a
}

// Counters count what a node's protocols have done since it started.
type Counters struct {
	LMP       lmp.Counters
	OSPF      ospf.Counters
	RSVP      signaling.Counters
	Integrity integrity.Counters
	// LSAs is the size of the link-state database.
	LSAs int
}

// Counters returns a copy of the counters.
func (n *Node) Counters() Counters {
	return Counters{n.lmp.Counters(), n.ospf.Counters(), n.signaling.Counters(), n.integrity.Counters(), n.ospf.DatabaseSize()}
}
