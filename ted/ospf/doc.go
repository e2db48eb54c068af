// Package ospf is an OSPFv2 speaker (RFC 2328) that carries traffic-engineering
// links (RFC 5250, 3630, 4203) and node names (RFC 5642). It owns the
// adjacencies on point-to-point interfaces and the link-state database of one
// area.
//
// In go packets, timers, and the node's own TE links. Out come packets, changes
// of neighbour state, and the links, names and reachability of the whole area,
// which fill a TED. Nodes are known by their OSPF router IDs. It computes no IP
// routes.
package ospf
