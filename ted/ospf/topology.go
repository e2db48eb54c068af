package ospf

import (
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// maxInterfaces keeps the router-LSA, with two links of 12 bytes for each
// interface and one for the router, within a packet.
const maxInterfaces = (wire.MaxBodySize - wire.MaxDigestSize - 16) / 24

func routerKey(id gmpls.NodeID) wire.Key {
	return wire.Key{Type: wire.RouterLSA, ID: uint32(id), Advertiser: id}
}

// originateRouter describes the interfaces to their areas (RFC 2328 §12.4.1). A
// host route to the router ID lets IP routers deliver signalling to it.
func (e *Engine) originateRouter() {
	var flags uint8
	if e.isBorder() {
		flags |= wire.FlagBorder
	}
	if e.namesWidely {
		flags |= wire.FlagBoundary // as whoever originates in AS scope (RFC 5250 §5)
	}
	for _, a := range e.areas {
		links := []wire.RouterLink{{Type: wire.Stub, ID: uint32(e.id), Data: math.MaxUint32}}
		for _, i := range a.database.interfaces {
			links = i.appendLinks(links)
			i.originateNetwork()
		}
		a.database.originate(routerKey(e.id), wire.Router{Flags: flags, Links: a.appendClients(links)}.Marshal())
	}
}

// appendLinks follows RFC 2328 §12.4.1.1 and §12.4.1.2.
func (i *iface) appendLinks(links []wire.RouterLink) []wire.RouterLink {
	if i.isTransit() {
		return append(links, wire.RouterLink{Type: wire.Transit, ID: i.designated, Data: i.address(), Metric: i.Cost})
	}
	data := uint32(i.ID)
	if i.isUp() && i.Address.IsValid() {
		data = i.address()
		links = append(links, wire.RouterLink{Type: wire.Stub, ID: data & i.mask(), Data: i.mask(), Metric: i.Cost})
	}
	for _, n := range i.neighbours {
		if !i.Broadcast && n.isAdjacent() {
			links = append(links, wire.RouterLink{Type: wire.PointToPoint, ID: uint32(n.id), Data: data, Metric: i.Cost})
		}
	}
	return links
}

func (i *iface) isTransit() bool {
	return i.state > Waiting && slices.ContainsFunc(i.neighbours, func(n *neighbour) bool {
		return n.isAdjacent() && (i.state == Designated || n.addressWord() == i.designated)
	})
}

// originateNetwork follows RFC 2328 §12.4.2.
func (i *iface) originateNetwork() {
	if !i.Broadcast {
		return
	}
	var body []byte
	if i.state == Designated && i.isTransit() {
		routers := []gmpls.NodeID{i.engine.id}
		for _, n := range i.neighbours {
			if n.isAdjacent() {
				routers = append(routers, n.id)
			}
		}
		slices.Sort(routers)
		body = wire.Network{Mask: i.mask(), Routers: routers}.Marshal()
	}
	i.area.database.originate(wire.Key{Type: wire.NetworkLSA, ID: i.address(), Advertiser: i.engine.id}, body)
}
