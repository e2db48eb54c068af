package route

import (
	"cmp"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// anywhere stands for all positions when it does not matter which one is free.
var anywhere = technology.Positions{1}

// view is the network as one request sees it for one form of traffic: what the
// links advertise, corrected by what the request knows.
type view struct {
	graph         ted.Graph
	traffic       technology.Traffic
	rooms         *roomTable
	bidirectional bool
	continuous    bool

	avoided technology.Positions // a set of vertices
	rules   map[ted.ArcID]*rule
	scratch technology.Positions
}

// rule is what a request says of one arc.
type rule struct {
	avoid           bool
	taken, reusable technology.Positions
	only            []technology.Positions
}

// look returns the view for a traffic, which holds until the next call.
func (f *Finder) look(r *Request, traffic technology.Traffic) *view {
	v := &f.view
	*v = view{
		graph: f.graph, traffic: traffic, rooms: f.rooms.table(f.graph, traffic, r.Priority),
		bidirectional: r.Bidirectional, continuous: traffic.Continuous(),
		avoided: v.avoided[:0], scratch: v.scratch,
	}
	for _, id := range r.AvoidNodes {
		if vertex, ok := f.graph.Vertex(id); ok {
			v.avoided.Add(technology.Position(vertex))
		}
	}
	for _, end := range r.AvoidLinks {
		v.amend(end, true, func(r *rule) { r.avoid = true })
	}
	for _, c := range r.Taken {
		v.amend(c.Link, r.Bidirectional, func(r *rule) { r.taken.Unite(v.positions(c.Label)) })
	}
	for _, c := range r.Reusable {
		v.amend(c.Link, false, func(r *rule) { r.reusable.Unite(v.positions(c.Label)) })
	}
	for end, labels := range r.Only {
		v.amend(end, r.Bidirectional, func(r *rule) { r.only = append(r.only, v.positions(labels...)) })
	}
	return v
}

// amend changes the rule of the arc that leaves by end, and perhaps that of
// its reverse.
func (v *view) amend(end gmpls.LinkEnd, bothWays bool, change func(*rule)) {
	arc, ok := v.graph.Arc(end)
	if !ok {
		return
	}
	change(v.ruleFor(arc.ID))
	if bothWays && arc.Reverse >= 0 {
		change(v.ruleFor(arc.Reverse))
	}
}

func (v *view) ruleFor(id ted.ArcID) *rule {
	if v.rules == nil {
		v.rules = map[ted.ArcID]*rule{}
	}
	if v.rules[id] == nil {
		v.rules[id] = &rule{}
	}
	return v.rules[id]
}

func (v *view) positions(labels ...gmpls.Label) technology.Positions {
	var set technology.Positions
	for _, label := range labels {
		if p, ok := v.traffic.Position(label); ok {
			set.Add(p)
		}
	}
	return set
}

// avoids reports whether the request bars an arc or the node that it leads to.
func (v *view) avoids(arc ted.Arc) bool {
	r := v.rules[arc.ID]
	return r != nil && r.avoid || v.avoided.Has(technology.Position(arc.Head))
}

// size returns how many positions a link has when empty: none if it cannot
// carry the traffic.
func (v *view) size(arc ted.Arc) int {
	size := v.rooms.of(v.graph, arc.ID).size
	if v.bidirectional {
		return min(size, v.rooms.of(v.graph, arc.Reverse).size)
	}
	if v.graph.Link(arc.Reverse).From.Link == 0 {
		return 0
	}
	return size
}

// room returns the positions that the request may take on an arc, which hold
// until the next call, and those that the service has there already.
func (v *view) room(arc ted.Arc) (free, reusable technology.Positions) {
	if v.avoids(arc) || v.size(arc) == 0 {
		return nil, nil
	}
	v.scratch = append(v.scratch[:0], v.rooms.of(v.graph, arc.ID).free...)
	if v.bidirectional {
		v.scratch.Intersect(v.rooms.of(v.graph, arc.Reverse).free)
	}
	r := v.rules[arc.ID]
	if r == nil {
		return v.scratch, nil
	}
	v.scratch.Unite(r.reusable)
	v.scratch.Subtract(r.taken)
	for _, acceptable := range r.only {
		v.scratch.Intersect(acceptable)
	}
	return v.scratch, r.reusable
}

// cross is room as the search needs it. Traffic that may change its label at
// each node asks only whether a link has any.
func (v *view) cross(arc ted.Arc) (free, reusable technology.Positions) {
	free, reusable = v.room(arc)
	if v.continuous {
		return free, reusable
	}
	if free.IsEmpty() {
		return nil, nil
	}
	if free.Intersect(reusable); free.IsEmpty() {
		return anywhere, nil
	}
	return anywhere, anywhere
}

// route describes a path that the search found.
func (v *view) route(p path) Route {
	route := Route{
		Hops:    make([]Hop, len(p.arcs)),
		Traffic: v.traffic,
		Metric:  gmpls.Metric(min(p.cost.metric, math.MaxUint32)),
	}
	for i, arc := range p.arcs {
		link := v.graph.Link(arc.ID)
		route.Hops[i] = Hop{From: link.From, To: v.graph.Link(arc.Reverse).From}
		route.Delay += link.Delay
	}
	if v.continuous {
		route.Labels = v.labels(p.arcs)
	} else {
		route.Labels = v.labels(p.arcs[:1])
	}
	return route
}

// labels returns the labels that are free on all the arcs, the best first.
func (v *view) labels(arcs []ted.Arc) gmpls.LabelSet {
	var common technology.Positions
	reuse := map[gmpls.Label]int{}
	for i, arc := range arcs {
		free, reusable := v.room(arc)
		if i == 0 {
			common = slices.Clone(free)
		}
		common.Intersect(free)
		for p := range reusable.All() {
			reuse[v.traffic.Label(p)]++
		}
	}
	labels := make(gmpls.LabelSet, 0, common.Len())
	for p := range common.All() {
		labels = append(labels, v.traffic.Label(p))
	}
	if len(reuse) > 0 {
		slices.SortStableFunc(labels, func(a, b gmpls.Label) int { return cmp.Compare(reuse[b], reuse[a]) })
	}
	return labels
}
