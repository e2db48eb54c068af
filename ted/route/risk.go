package route

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

// risk is something whose failure two disjoint routes must not share.
type risk struct {
	kind riskKind
	id   uint32 // a vertex, the lower of a link's two arcs, or an SRLG
}

type riskKind uint8

const (
	nodeRisk riskKind = iota
	linkRisk
	groupRisk
)

// risksOf appends the risks of an arc, which include the node that it leads to
// unless the route ends there.
func (q *query) risksOf(risks []risk, arc ted.Arc) []risk {
	risks = append(risks, risk{linkRisk, uint32(min(arc.ID, arc.Reverse))})
	for _, id := range [2]ted.ArcID{arc.ID, arc.Reverse} {
		for _, srlg := range q.graph.Link(id).SRLGs {
			risks = append(risks, risk{groupRisk, uint32(srlg)})
		}
	}
	if arc.Head != q.to {
		risks = append(risks, risk{nodeRisk, uint32(arc.Head)})
	}
	return risks
}

// risks returns those of a path, in the order in which it meets them.
func (p path) risks() (risks []risk) {
	var some []risk
	for _, arc := range p.arcs {
		some = p.view.risksOf(some[:0], arc)
		for _, r := range some {
			if r.kind != groupRisk || !slices.Contains(risks, r) {
				risks = append(risks, r)
			}
		}
	}
	return risks
}

func sharedRisks(a, b path) []risk {
	others := b.risks()
	return slices.DeleteFunc(a.risks(), func(r risk) bool { return !slices.Contains(others, r) })
}

// avoiding returns a filter for the arcs that have none of the risks.
func (q *query) avoiding(risks []risk) filter {
	var some []risk
	return func(arc ted.Arc) bool {
		some = q.risksOf(some[:0], arc)
		return !slices.ContainsFunc(some, func(r risk) bool { return slices.Contains(risks, r) })
	}
}

// unavoidable describes a risk that every route has.
func (f *Finder) unavoidable(r risk) error {
	switch r.kind {
	case nodeRisk:
		return fmt.Errorf("every route that has room passes through %s", f.names([]ted.Vertex{ted.Vertex(r.id)}))
	case linkRisk:
		return fmt.Errorf("every route that has room crosses %s", f.linkName(ted.Arc{ID: ted.ArcID(r.id)}))
	}
	return fmt.Errorf("every route that has room shares the risk of SRLG %d", gmpls.SRLG(r.id))
}
