package route

import (
	"encoding/binary"
	"hash/fnv"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

// ownRisks marks the SRLGs that stand for one link.
const ownRisks gmpls.SRLG = 0xf << 28

// Risks returns the SRLGs that a link inherits from the route beneath it
// (RFC 4206 §3.1.10), and one for each link of the route. Without those, two
// adjacencies in one fibre would pass for disjoint.
func (r Route) Risks() []gmpls.SRLG {
	risks := slices.Clone(r.SRLGs)
	for _, hop := range r.Hops {
		if !hop.Open() {
			risks = append(risks, ownRisk(hop.From, hop.To))
		}
	}
	slices.Sort(risks)
	return slices.Compact(risks)
}

// ownRisk is the same at every node, and for both directions.
func ownRisk(a, b gmpls.LinkEnd) gmpls.SRLG {
	if b.Node < a.Node {
		a = b
	}
	hash := fnv.New32a()
	hash.Write(binary.BigEndian.AppendUint64(nil, uint64(a.Node)<<32|uint64(a.Link)))
	return gmpls.SRLG(hash.Sum32()) | ownRisks
}

// Beneath returns the SRLGs by which adjacencies tell that they pass any of the
// nodes or links.
func (f *Finder) Beneath(nodes []gmpls.NodeID, links []gmpls.LinkEnd) (risks []gmpls.SRLG) {
	if len(nodes)+len(links) == 0 {
		return nil
	}
	var inherited []gmpls.SRLG
	for link := range f.links {
		if link.From.Link.Carrier() != 0 {
			inherited = append(inherited, link.SRLGs...)
		}
		if slices.Contains(nodes, link.From.Node) || slices.Contains(links, link.From) {
			risks = append(risks, ownRisk(link.From, link.To))
		}
	}
	slices.Sort(risks)
	return slices.DeleteFunc(risks, func(risk gmpls.SRLG) bool { return !slices.Contains(inherited, risk) })
}

// links yields every advertisement.
func (f *Finder) links(yield func(*ted.Link) bool) {
	for v := range ted.Vertex(f.graph.Vertices()) {
		for _, arc := range f.graph.Arcs(v) {
			if !yield(f.graph.Link(arc.ID)) {
				return
			}
		}
	}
}

// LinksAtRisk returns the links that any of the SRLGs stands for.
func (f *Finder) LinksAtRisk(risks []gmpls.SRLG) (links []gmpls.LinkEnd) {
	if !slices.ContainsFunc(risks, func(risk gmpls.SRLG) bool { return risk >= ownRisks }) {
		return nil
	}
	for link := range f.links {
		if slices.Contains(risks, ownRisk(link.From, link.To)) {
			links = append(links, link.From)
		}
	}
	return links
}
