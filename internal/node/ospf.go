package node

import (
	"net/netip"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

func (n *Node) buildOSPF() (err error) {
	config := ospf.Config{RouterID: n.config.ID, Hostname: n.config.Name}
	for _, c := range n.channels {
		if n.routes(c) {
			config.Interfaces = append(config.Interfaces, n.ospfConfig(c))
		}
	}
	if n.config.StandardFlooding {
		config.Timers = ospf.FastTimers()
		config.Timers.MinLSInterval = ospf.StandardTimers().MinLSInterval
	}
	n.ospf, err = ospf.New(config, ospfHost{n}, n.world.Clock, n.world.Rand)
	return err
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
	for _, l := range n.config.Links {
		if cost := costOf(l.Metric); l.Neighbour == c.Neighbour && (config.Cost == 0 || cost < config.Cost) {
			config.Cost = cost
		}
	}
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

func (h ospfHost) Send(id ospf.InterfaceID, _ netip.Addr, packet []byte) {
	h.send(gmpls.OSPF, h.byNumber[uint32(id)], packet)
}

func (h ospfHost) NeighbourChanged(ospf.NeighbourStatus) { h.noteAdjacency() }

func (h ospfHost) Update(key ted.Key, link ted.Link) {
	h.network.ted.Update(key, link)
	h.wakeMirror(key)
	h.topologyChanged()
}

func (h ospfHost) Remove(key ted.Key) {
	h.network.ted.Remove(key)
	h.wakeMirror(key)
	h.noteTED()
}

// wakeMirror lets the tail-end of an adjacency follow what its head-end says.
func (h ospfHost) wakeMirror(key ted.Key) {
	if gmpls.LinkID(key.Instance).Carrier() != 0 && key.Advertiser != h.config.ID {
		h.boundary.wake()
	}
}

func (h ospfHost) SetName(id gmpls.NodeID, name string) {
	h.network.ted.SetName(id, name)
	h.topologyChanged()
}

func (h ospfHost) SetReachable(id gmpls.NodeID, reachable bool) {
	h.network.ted.SetReachable(id, reachable)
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
