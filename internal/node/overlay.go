package node

import (
	"math"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// everywhere is where a client's edge node leads.
var everywhere = netip.PrefixFrom(netip.IPv4Unspecified(), 0)

func (n *Node) policy(neighbour gmpls.NodeID) signaling.Policy {
	if i := slices.IndexFunc(n.channels, func(c *channel) bool { return c.Neighbour == neighbour }); i >= 0 {
		return n.channels[i].Policy
	}
	return signaling.Policy{}
}

// isOverlay reports whether the link joins a client to its edge node. No routing
// runs between those, so each end alone knows of it (RFC 4208 §1).
func (l *link) isOverlay() bool { return l.node.config.Overlay || l.node.policy(l.Neighbour).Client }

// keepToOurselves puts both directions of an overlay link into the node's own
// TED, or takes them out. The far end's room is taken to be the same as ours.
func (l *link) keepToOurselves(advert ted.Link) {
	n, host := l.node, ospfHost{l.node}
	back := advert
	back.From, back.To, back.Restrictions = advert.To, advert.From, nil
	l.reaches = len(advert.Capabilities) > 0
	for _, link := range []ted.Link{advert, back} {
		if key := (ted.Key{Advertiser: link.From.Node, Instance: uint32(l.ID), Area: l.Area}); l.reaches {
			host.Update(key, link)
		} else {
			host.Remove(key)
		}
	}
	var clients []ospf.Client
	var areas []ted.AreaID
	for _, other := range n.links {
		if other.reaches {
			clients = append(clients, ospf.Client{Node: other.Neighbour, Area: other.Area, Cost: costOf(other.Metric)})
		}
		if other.reaches && other.Neighbour == l.Neighbour {
			areas = []ted.AreaID{other.Area}
		}
	}
	host.SetReachable(l.Neighbour, areas != nil)
	host.SetAreas(l.Neighbour, areas)
	if n.config.Overlay {
		host.SetSummary(everywhere, ted.Border{Node: l.Neighbour, Area: l.Area})
	} else {
		n.ospf.AdvertiseClients(clients)
	}
}

// costOf makes OSPF's costs follow the TE metrics, so that what a border node
// says of a destination can be added to the metric of the way to that node.
func costOf(metric gmpls.Metric) uint16 { return uint16(min(metric, math.MaxUint16)) }
