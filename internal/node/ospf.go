package node

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// firstAttachment numbers the OSPF interfaces that are no control channels.
const firstAttachment ospf.InterfaceID = 1 << 31

func (n *Node) buildOSPF() (err error) {
	r := n.config.Routing
	if grace := r.gracePeriod(); grace < time.Second || grace > ospf.MaxGracePeriod {
		return fmt.Errorf("OSPF's grace period is from 1s to %v, not %v", ospf.MaxGracePeriod, grace)
	}
	for _, c := range n.channels {
		if n.routes(c) && n.attachmentAt(c.Local) != 0 {
			return fmt.Errorf("%v is the address of an OSPF interface, so the control channel to %s must run without OSPF", c.Local, n.Name(c.Neighbour))
		}
	}
	config := ospf.Config{
		RouterID: n.config.ID, Hostname: n.config.Name, HostnameAcrossAreas: r.HostnameAcrossAreas, MaxLSAs: r.MaxLSAs,
		Interfaces: n.ospfInterfaces(), Timers: ospf.FastTimers(), DuplicateChanged: n.identity.duplicateChanged,
	}
	config.FailuresChanged = n.takeFailures
	config.Timers.MinLSInterval = n.floodingPace()
	n.ospf, err = ospf.New(config, ospfHost{n}, n.world.Clock, n.world.Rand)
	return err
}

// floodingPace holds the node's own LSAs apart as RFC 2328 does, if a neighbour
// would refuse those that come sooner.
func (n *Node) floodingPace() time.Duration {
	if slices.ContainsFunc(n.ospfInterfaces(), func(i ospf.Interface) bool { return i.Timers.MinLSArrival > 0 }) {
		return ospf.StandardTimers().MinLSInterval
	}
	return ospf.FastTimers().MinLSInterval
}

func (n *Node) ospfInterfaces() (all []ospf.Interface) {
	for _, c := range n.channels {
		if n.routes(c) {
			all = append(all, n.ospfConfig(c))
		}
	}
	for i, a := range n.config.Routing.Attachments {
		all = append(all, ospf.Interface{
			ID: firstAttachment + ospf.InterfaceID(i), Address: a.Address, Broadcast: a.Broadcast, Priority: a.Priority,
			Area: a.Area, Cost: a.Cost, MTU: a.MTU, Timers: a.OSPF, Keys: n.config.Keys.on(a),
		})
	}
	return all
}

// attachmentAt returns the interface of the attachment that has the address, or zero.
func (n *Node) attachmentAt(local netip.Addr) ospf.InterfaceID {
	if i := slices.IndexFunc(n.config.Routing.Attachments, func(a Attachment) bool { return a.Address.Addr() == local }); i >= 0 {
		return firstAttachment + ospf.InterfaceID(i)
	}
	return 0
}

// costTo follows the best link to a neighbour.
func (n *Node) costTo(neighbour gmpls.NodeID) (least uint16) {
	for _, l := range n.config.Links {
		if cost := costOf(l.Metric); l.Neighbour == neighbour && (least == 0 || cost < least) {
			least = cost
		}
	}
	return least
}

// routes reports whether OSPF runs on the channel.
func (n *Node) routes(c *channel) bool { return !n.config.Overlay && !c.Policy.Client && !c.NoOSPF }

func (n *Node) addInterface(c *channel) error {
	if !n.routes(c) {
		return nil
	}
	return n.ospf.AddInterface(n.ospfConfig(c))
}

func (n *Node) ospfConfig(c *channel) ospf.Interface {
	config := ospf.Interface{ID: ospf.InterfaceID(c.number), Neighbour: c.Neighbour, MTU: c.MTU, Timers: c.OSPF, Area: c.Area}
	config.Cost, config.Keys = n.costTo(c.Neighbour), n.config.Keys.with(c.Neighbour).OSPF
	if c.PrefixLength > 0 {
		config.Address = netip.PrefixFrom(c.Local, c.PrefixLength)
	}
	return config
}

// followLMP ties a channel's OSPF interface to LMP, once that has been up, since
// LMP notices a dead neighbour sooner than OSPF would. A neighbour that has
// announced its restart is expected to fall silent.
func (n *Node) followLMP(c *channel) {
	if id := ospf.InterfaceID(c.number); c.wasUp && (c.up || !n.ospf.Helping(id)) {
		_ = n.ospf.SetInterfaceUp(id, c.up) // A channel without OSPF has nothing to follow.
	}
}

// ospfHost takes what OSPF says. What it learns goes into the TED, and may be
// what a blocked service waits for.
type ospfHost struct{ *Node }

func (h ospfHost) Send(id ospf.InterfaceID, to netip.Addr, packet []byte) {
	if id < firstAttachment {
		h.send(gmpls.OSPF, h.byNumber[uint32(id)], packet)
		return
	}
	from := h.config.Routing.Attachments[id-firstAttachment].Address.Addr()
	h.world.Send(gmpls.Packet{Protocol: gmpls.OSPF, From: from, To: to, Payload: packet})
}

func (h ospfHost) NeighbourChanged(ospf.NeighbourStatus) { h.noteAdjacency() }

func (h ospfHost) Update(key ted.Key, link ted.Link) {
	if h.services.Waiting() && !h.network.OnlyNarrows(link) {
		h.services.TopologyChanged()
	}
	h.network.ted.Update(key, link)
	h.wakeMirror(key)
	h.noteTED()
}

func (h ospfHost) Remove(key ted.Key) {
	h.network.ted.Remove(key)
	h.wakeMirror(key)
	h.topologyChanged()
}

// wakeMirror lets the tail-end of an adjacency follow what its head-end says.
func (h ospfHost) wakeMirror(key ted.Key) {
	if gmpls.LinkID(key.Instance).Carrier() != 0 && key.Advertiser != h.config.ID {
		h.boundary.wake()
	}
}

func (h ospfHost) SetName(id gmpls.NodeID, name string) {
	h.identity.naming(id, name)
	h.network.ted.SetName(id, name)
	h.topologyChanged()
}

func (h ospfHost) SetReachable(id gmpls.NodeID, reachable bool) {
	h.network.ted.SetReachable(id, reachable)
	h.identity.alarmNamesakes()
	h.topologyChanged()
}

func (h ospfHost) SetAreas(id gmpls.NodeID, areas []ted.AreaID) {
	h.network.ted.SetAreas(id, areas)
	h.topologyChanged()
}

func (h ospfHost) SetSummary(to netip.Prefix, via ted.Border) {
	h.network.ted.SetSummary(to, via)
	h.topologyChanged()
}

func (h ospfHost) RemoveSummary(to netip.Prefix, via ted.Border) {
	h.network.ted.RemoveSummary(to, via)
	h.noteTED()
}

func (h ospfHost) topologyChanged() {
	h.services.TopologyChanged()
	h.noteTED()
}
