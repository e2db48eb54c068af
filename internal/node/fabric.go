package node

import (
	"cmp"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

// SetFabric takes what a node says of its switch.
func (h ospfHost) SetFabric(id gmpls.NodeID, fabric ted.Fabric) {
	h.network.ted.SetFabric(id, fabric)
	h.topologyChanged()
}

// advertiseFabric floods the switch's limits, with link identifiers in place of
// the names of ports. It must follow any change to the node's links.
func (n *Node) advertiseFabric() error {
	fabric, matrix := ted.Fabric{Converts: n.config.Fabric.Converts}, false
	for _, limit := range n.config.Fabric.Limits {
		contenders := n.contenders(limit)
		for _, port := range clientsAmong(limit.Ports) {
			fabric.Clients = append(fabric.Clients, ted.ClientRestriction{
				Port: port, Restriction: ted.Restriction{Passes: limit.Passes, Contenders: contenders},
			})
			contenders = nil // Once says it of them all.
		}
		// The matrix is also how others learn that the coloured ports are all
		// that there are.
		matrix = matrix || len(limit.Reaches) > 0 || len(limit.Passes) > 0 && n.config.Clients > 0
	}
	if matrix {
		fabric.Matrix = n.matrix()
	}
	return n.ospf.AdvertiseFabric(fabric)
}

// restrictions returns the limits that bind every fibre of the link. What binds
// only some is left to signalling, which picks the fibre.
func (l *link) restrictions() (found []ted.Restriction) {
	for _, limit := range l.node.config.Fabric.Limits {
		if !slices.ContainsFunc(l.Fibres, func(f Fibre) bool { return !slices.Contains(limit.Ports, f.Port) }) {
			found = append(found, ted.Restriction{Passes: limit.Passes, Contenders: l.node.contenders(limit)})
		}
	}
	return found
}

// portGroup is ports that routing cannot or need not tell apart: the fibres of
// a link, or a run of client ports, for which the first stands.
type portGroup struct {
	ids   ted.LinkRange
	ports []gmpls.Port
}

// portGroups covers all the node's ports, in the order of their identifiers.
func (n *Node) portGroups() (groups []portGroup) {
	for _, l := range n.links {
		group := portGroup{ids: ted.LinkRange{First: l.ID, Last: l.ID}}
		for _, f := range l.Fibres {
			group.ports = append(group.ports, f.Port)
		}
		groups = append(groups, group)
	}
	slices.SortFunc(groups, func(a, b portGroup) int { return cmp.Compare(a.ids.First, b.ids.First) })

	// Each port that a limit names is a run of its own.
	last := min(cmp.Or(n.config.Clients, math.MaxUint16), math.MaxUint16)
	starts := []int{1, last + 1}
	for _, limit := range n.config.Fabric.Limits {
		for _, port := range clientsAmong(slices.Concat(limit.Ports, limit.Reaches)) {
			starts = append(starts, min(int(port), last+1), min(int(port), last)+1)
		}
	}
	slices.Sort(starts)
	for starts = slices.Compact(starts); len(starts) > 1; starts = starts[1:] {
		first, end := gmpls.ClientPort(starts[0]), gmpls.ClientPort(starts[1]-1)
		groups = append(groups, portGroup{ted.LinkRange{First: first.LinkID(), Last: end.LinkID()}, []gmpls.Port{first.Port()}})
	}
	return groups
}

// matrix has a junction for each set of ports that reach the same others.
func (n *Node) matrix() (junctions []ted.Junction) {
	groups := n.portGroups()
	for _, in := range groups {
		out := selectPorts(groups, func(far gmpls.Port) bool {
			return slices.ContainsFunc(in.ports, func(near gmpls.Port) bool { return n.config.Fabric.Joins(near, far) })
		})
		if i := slices.IndexFunc(junctions, func(j ted.Junction) bool { return slices.Equal(j.Out, out) }); i >= 0 {
			junctions[i].In = extend(junctions[i].In, in.ids)
		} else if out != nil {
			junctions = append(junctions, ted.Junction{In: ted.LinkSet{in.ids}, Out: out})
		}
	}
	return junctions
}

func (n *Node) contenders(limit gmpls.PortLimit) ted.LinkSet {
	if !limit.Contending {
		return nil
	}
	return selectPorts(n.portGroups(), func(port gmpls.Port) bool { return slices.Contains(limit.Ports, port) })
}

// selectPorts returns the groups that have a wanted port.
func selectPorts(groups []portGroup, wanted func(gmpls.Port) bool) (set ted.LinkSet) {
	for _, group := range groups {
		if slices.ContainsFunc(group.ports, wanted) {
			set = extend(set, group.ids)
		}
	}
	return set
}

// extend adds a range that lies above the set.
func extend(set ted.LinkSet, ids ted.LinkRange) ted.LinkSet {
	if last := len(set) - 1; last >= 0 && set[last].Last+1 == ids.First {
		set[last].Last = ids.Last
		return set
	}
	return append(set, ids)
}

func clientsAmong(ports []gmpls.Port) (clients []gmpls.ClientPort) {
	for _, port := range ports {
		if client, err := gmpls.ParseClientPort(string(port)); err == nil {
			clients = append(clients, client)
		}
	}
	return clients
}
