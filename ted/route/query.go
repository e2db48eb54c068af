package route

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// query is a request in the terms of the graph. It holds until the database
// changes.
type query struct {
	*Request
	graph    ted.Graph
	from, to ted.Vertex
	stops    []ted.Vertex         // those of Via, and then to
	avoided  technology.Positions // a set of vertices
	taken    map[ted.ArcID][]gmpls.Label
	metrics  outlook
	views    []*view // one for each form of the traffic

	adding, dropping access
}

// prepare makes the query for a request, or says why no search is worth making.
func (f *Finder) prepare(r *Request) (*query, error) {
	switch {
	case r.From == r.To:
		return nil, errors.New("both ends are the same node")
	case len(r.Traffic) == 0:
		return nil, errors.New("the request names no signal")
	case r.Priority > lowestPriority:
		return nil, fmt.Errorf("priority %d is not one of 0 to %d", r.Priority, lowestPriority)
	}
	stops, err := f.stops(r)
	if err != nil {
		return nil, err
	}
	q := &query{Request: r, graph: f.graph, from: stops[0], to: stops[len(stops)-1], stops: stops[1:]}
	for _, id := range r.AvoidNodes {
		if vertex, ok := f.graph.Vertex(id); ok {
			q.avoided.Add(technology.Position(vertex))
		}
	}
	q.metrics = f.atlas.outlook(f.graph, q.stops, byMetric)
	q.findAccess()
	q.findTaken()
	for _, traffic := range r.Traffic {
		q.views = append(q.views, f.look(q, traffic))
	}
	return q, nil
}

// findTaken files the labels of Request.Taken by arc.
func (q *query) findTaken() {
	if len(q.Taken) == 0 {
		return
	}
	q.taken = map[ted.ArcID][]gmpls.Label{}
	for _, c := range q.Taken {
		if arc, ok := q.graph.Arc(c.Link); ok {
			if q.taken[arc.ID] = append(q.taken[arc.ID], c.Label); q.Bidirectional && arc.Reverse >= 0 {
				q.taken[arc.Reverse] = append(q.taken[arc.Reverse], c.Label)
			}
		}
	}
}

// stops returns the vertices that a route must have, from first to last.
func (f *Finder) stops(r *Request) ([]ted.Vertex, error) {
	// Naming an end, or the same node twice running, asks for nothing more.
	ids := slices.Compact(slices.Concat([]gmpls.NodeID{r.From}, r.Via, []gmpls.NodeID{r.To}))
	stops := make([]ted.Vertex, len(ids))
	for i, id := range ids {
		v, known := f.graph.Vertex(id)
		avoided, fault := slices.Contains(r.AvoidNodes, id), ""
		switch {
		case !known:
			fault = "is not a known node"
		case !f.graph.Node(v).Reachable:
			fault = "is unreachable over the control network"
		case avoided && (id == r.From || id == r.To):
			fault = "is an end of the route, and cannot be avoided"
		case avoided:
			fault = "cannot be both passed and avoided"
		case slices.Contains(ids[:i], id):
			fault = "would be passed twice"
		}
		if fault != "" {
			return nil, fmt.Errorf("%s %s", f.Name(id), fault)
		}
		stops[i] = v
	}
	return stops, nil
}

// cheapest returns the best path of any form of the traffic, over the arcs
// that are allowed, if it costs less than the limit.
func (f *Finder) cheapest(q *query, allowed filter, limit cost) (best path, found bool) {
	for _, v := range q.views {
		if p, ok := f.search.run(v, allowed, limit); ok {
			// Saving a hop is no reason for a later form to win.
			best, found, limit = p, true, p.cost
			limit.hops = 0
		}
	}
	return best, found
}
