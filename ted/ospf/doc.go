// Package ospf is an OSPFv2 speaker (RFC 2328) that carries traffic-engineering
// links (RFC 5250, 3630, 4203) and node names (RFC 5642). It owns the
// adjacencies on point-to-point and broadcast interfaces, their authentication
// (RFC 5709), graceful restart (RFC 3623), and a link-state database for each
// of the router's areas.
//
// In go packets, timers, and the node's own TE links. Out come packets, changes
// of neighbour state, and what fills a TED: the links of the router's areas,
// names, reachability, and the border routers that lead elsewhere. Nodes are
// known by their OSPF router IDs. It installs no IP routes, and has no virtual
// links or stub areas.
package ospf
