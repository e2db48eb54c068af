package ospf

import (
	"math"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// Client is a neighbour that runs no routing, and is reached through this node
// (RFC 4208 §2).
type Client struct {
	Node gmpls.NodeID
	Area ted.AreaID
	Cost uint16
}

// AdvertiseClients gives each client a host route (RFC 2328 §C.7), in place of
// those given before.
func (e *Engine) AdvertiseClients(clients []Client) {
	if !slices.Equal(e.clients, clients) {
		e.clients = slices.Clone(clients)
		e.originateRouter()
	}
}

func (a *area) appendClients(links []wire.RouterLink) []wire.RouterLink {
	for _, c := range a.engine.clients {
		if c.Area == a.id {
			links = append(links, wire.RouterLink{Type: wire.Stub, ID: uint32(c.Node), Data: math.MaxUint32, Metric: c.Cost})
		}
	}
	return links
}

type hostRoute struct {
	to   gmpls.NodeID
	cost uint32
}

// hostRoutes returns those of a router's links, but for the one to itself.
func hostRoutes(router gmpls.NodeID, links []wire.RouterLink) (routes []hostRoute) {
	for _, link := range links {
		if link.Type == wire.Stub && link.Data == math.MaxUint32 && link.ID != uint32(router) {
			routes = append(routes, hostRoute{gmpls.NodeID(link.ID), uint32(link.Metric)})
		}
	}
	return routes
}

// publishHosts shows the TED a router as the border node of its host routes.
func (a *area) publishHosts(router gmpls.NodeID, links []wire.RouterLink) {
	now, before := hostRoutes(router, links), a.hosts[router]
	if router == a.engine.id || slices.Equal(now, before) {
		return
	}
	each := func(routes []hostRoute, tell func(netip.Prefix, ted.Border)) {
		for _, r := range routes {
			tell(netip.PrefixFrom(r.to.Addr(), 32), ted.Border{Node: router, Area: a.id, Cost: r.cost})
		}
	}
	each(before, a.engine.host.RemoveSummary)
	each(now, a.engine.host.SetSummary)
	if a.hosts == nil {
		a.hosts = map[gmpls.NodeID][]hostRoute{}
	}
	if a.hosts[router] = now; len(now) == 0 {
		delete(a.hosts, router)
	}
}
