package route

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// maxDepth is the most layers that a route may have below it.
const maxDepth = 2

// boundary is a node with a free adapter whose line can carry some traffic.
type boundary struct {
	node gmpls.NodeID
	ted.Adaptation
}

// boundaries returns the nodes at which the traffic can go down a layer.
func (f *Finder) boundaries(t technology.Traffic) (found []boundary) {
	for v := range ted.Vertex(f.graph.Vertices()) {
		for _, arc := range f.graph.Arcs(v) {
			link := f.graph.Link(arc.ID)
			if link.Adaptation == nil || f.Carriers == nil {
				continue
			}
			if free, _ := t.Room(link.Adaptation.Upper, lowestPriority); free.Len() > 0 {
				found = append(found, boundary{link.From.Node, *link.Adaptation})
				break
			}
		}
	}
	slices.SortFunc(found, func(a, b boundary) int { return cmp.Compare(a.node, b.node) })
	return found
}

func (f *Finder) adapts(forms []technology.Traffic) bool {
	return slices.ContainsFunc(forms, func(t technology.Traffic) bool { return len(f.boundaries(t)) > 1 })
}

// layered prefers the links that exist, adjacencies among them. Failing those,
// it takes as few new adjacencies as it can (RFC 4206 §5.1, RFC 5212 §4.3).
func (f *Finder) layered(r Request) (Route, error) {
	found, err := f.flat(r)
	if err == nil || r.depth >= maxDepth {
		return found, err
	}
	for _, t := range r.Traffic {
		if boundaries := f.boundaries(t); len(boundaries) > 1 {
			r.Traffic = []technology.Traffic{t}
			if found, ok := (&layering{f, r, boundaries}).through(); ok {
				return found, nil
			}
			return Route{}, fmt.Errorf("%w, and no new adjacency between free adapters would help", err)
		}
	}
	return Route{}, err
}

// layering is a search whose steps are whole routes: in the request's own layer,
// or between two boundaries in the layer below.
type layering struct {
	*Finder
	request    Request
	boundaries []boundary
}

// reached is the best way found so far to a node.
type reached struct {
	Route
	at          gmpls.NodeID
	adjacencies int
}

func (a reached) compare(b reached) int {
	return cmp.Or(cmp.Compare(a.adjacencies, b.adjacencies), cmp.Compare(a.Metric, b.Metric), cmp.Compare(a.at, b.at))
}

// through passes each node of Via in turn.
func (s *layering) through() (Route, bool) {
	way := reached{Route: Route{Traffic: s.request.Traffic[0], Labels: s.request.Labels}, at: s.request.From}
	for _, stop := range append(slices.Clone(s.request.Via), s.request.To) {
		var ok bool
		if way, ok = s.onTo(way, stop); !ok {
			return Route{}, false
		}
	}
	return way.Route, len(way.Hops) > 0
}

// onTo is Dijkstra's algorithm over the boundaries and the goal.
func (s *layering) onTo(start reached, goal gmpls.NodeID) (reached, bool) {
	targets := []gmpls.NodeID{goal}
	for _, b := range s.boundaries {
		targets = append(targets, b.node)
	}
	settled := map[gmpls.NodeID]bool{}
	for open := []reached{start}; len(open) > 0; {
		slices.SortStableFunc(open, reached.compare)
		best := open[0]
		if open = open[1:]; best.at == goal {
			return best, true
		} else if settled[best.at] {
			continue
		}
		settled[best.at] = true
		for _, to := range targets {
			if settled[to] || slices.Contains(s.request.AvoidNodes, to) || len(best.Hops) > 0 && slices.Contains(Nodes(best.Hops), to) {
				continue
			}
			if next, ok := s.along(best, to); ok {
				open = append(open, next)
			} else if next, ok := s.beneath(best, to); ok {
				open = append(open, next)
			}
		}
	}
	return reached{}, false
}

// along goes on over links that exist.
func (s *layering) along(way reached, to gmpls.NodeID) (reached, bool) {
	r := s.request
	r.From, r.To, r.Via, r.FromPort, r.ToPort, r.Labels, r.quiet = way.at, to, nil, 0, 0, way.Labels, true
	if way.at != s.request.From {
		r.Lasers.Head = technology.Tuning{}
	}
	if to != s.request.To {
		r.Lasers.Tail = technology.Tuning{}
	}
	for _, hop := range way.Hops {
		r.AvoidNodes = append(slices.Clip(r.AvoidNodes), hop.From.Node)
	}
	part, err := s.flat(r)
	if err != nil {
		return reached{}, false
	}
	if len(way.Hops) == 0 || part.Traffic.Continuous() {
		way.Labels = part.Labels
	}
	way.extend(part)
	way.at = to
	return way, true
}

// beneath goes on over a new adjacency.
func (s *layering) beneath(way reached, to gmpls.NodeID) (reached, bool) {
	near, far := s.boundary(way.at), s.boundary(to)
	if near == nil || far == nil || !reflect.DeepEqual(near.Adaptation, far.Adaptation) {
		return reached{}, false
	}
	r := s.request
	lower, err := s.layered(Request{
		From: way.at, To: to, Traffic: s.Carriers(near.Lower), Bidirectional: true, Priority: r.Priority, depth: r.depth + 1, quiet: true,
		AvoidLinks: slices.Concat(r.AvoidLinks, s.LinksAtRisk(r.AvoidSRLGs)), AvoidNodes: r.AvoidNodes, AvoidSRLGs: r.AvoidSRLGs, AvoidColours: r.AvoidColours,
	})
	if err != nil {
		return reached{}, false
	}
	if way.Labels == nil {
		free, _ := way.Traffic.Room(near.Upper, r.Priority)
		for p := range free.All() {
			way.Labels = append(way.Labels, way.Traffic.Label(p))
		}
	}
	if len(way.Hops) == 0 && r.Lasers.Head != (technology.Tuning{}) {
		way.Labels = slices.DeleteFunc(slices.Clone(way.Labels), func(label gmpls.Label) bool {
			return technology.TuningOf(way.Traffic, label) != r.Lasers.Head
		})
		if len(way.Labels) == 0 {
			return reached{}, false
		}
	}
	way.extend(Route{Hops: []Hop{openHop(way.at, to)}, Metric: lower.Metric, Delay: lower.Delay, SRLGs: lower.Risks()})
	way.at, way.adjacencies = to, way.adjacencies+1
	return way, true
}

func (s *layering) boundary(node gmpls.NodeID) *boundary {
	if i := slices.IndexFunc(s.boundaries, func(b boundary) bool { return b.node == node }); i >= 0 {
		return &s.boundaries[i]
	}
	return nil
}
