package route

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// ends returns the vertices of a request, or why no search is worth making.
func (f *Finder) ends(r *Request) (endpoints, error) {
	if r.From == r.To {
		return endpoints{}, errors.New("both ends are the same node")
	}
	if len(r.Traffic) == 0 {
		return endpoints{}, errors.New("the request names no signal")
	}
	var vertices [2]ted.Vertex
	for i, id := range [2]gmpls.NodeID{r.From, r.To} {
		v, known := f.graph.Vertex(id)
		switch {
		case !known:
			return endpoints{}, fmt.Errorf("%s is not a known node", f.db.Name(id))
		case !f.graph.Node(v).Reachable:
			return endpoints{}, fmt.Errorf("%s is unreachable over the control network", f.db.Name(id))
		case slices.Contains(r.AvoidNodes, id):
			return endpoints{}, fmt.Errorf("%s is an end of the route, and cannot be avoided", f.db.Name(id))
		}
		vertices[i] = v
	}
	return endpoints{vertices[0], vertices[1]}, nil
}

// explain finds why a request has no route, by dropping its demands one by one
// until there is one.
func (f *Finder) explain(r *Request, ends endpoints) error {
	var shortage error
	limit := unlimited
	for _, traffic := range r.Traffic {
		v := f.look(r, traffic)
		carries := func(arc ted.Arc) bool { return !v.avoids(arc) && v.size(arc) > 0 }
		if p, ok := f.shortest(ends, limit, carries); ok {
			shortage, limit = f.shortage(v, p), p.cost
		}
	}
	if shortage != nil {
		return shortage
	}
	v := f.look(r, r.Traffic[0])
	if p, ok := f.shortest(ends, unlimited, func(arc ted.Arc) bool { return !v.avoids(arc) }); ok {
		return f.wrongLine(r, p)
	}
	if _, ok := f.shortest(ends, unlimited, func(ted.Arc) bool { return true }); ok {
		return errors.New("no usable links lead there, other than through links or nodes that must be avoided")
	}
	return errors.New("no usable links lead there")
}

// shortest searches the arcs that are allowed, with no regard to their room.
func (f *Finder) shortest(ends endpoints, limit cost, allowed func(ted.Arc) bool) (path, bool) {
	return f.search.run(f.graph, ends, limit, func(arc ted.Arc) (_, _ technology.Positions) {
		if allowed(arc) {
			return anywhere, nil
		}
		return nil, nil
	})
}

// shortage names the fullest link of a path whose lines could carry the traffic.
func (f *Finder) shortage(v *view, p path) error {
	count := func(arc ted.Arc) int {
		free, _ := v.room(arc)
		return free.Len()
	}
	fullest := slices.MinFunc(p.arcs, func(a, b ted.Arc) int { return count(a) - count(b) })
	if wanted, ok := pinned(v.traffic); ok {
		return fmt.Errorf("%s is taken on %s, and no other route has it free", wanted, f.linkName(fullest))
	}
	lack := "no channel is free end to end"
	if !v.continuous {
		lack = "every route has a link without room"
	}
	return fmt.Errorf("%s (%s has %d of %d)", lack, f.linkName(fullest), count(fullest), v.size(fullest))
}

// wrongLine names the link of a path at which the last form of traffic stops.
func (f *Finder) wrongLine(r *Request, p path) error {
	furthest, signal := 0, "that signal"
	for _, traffic := range r.Traffic {
		v := f.look(r, traffic)
		furthest = max(furthest, slices.IndexFunc(p.arcs, func(arc ted.Arc) bool { return v.size(arc) == 0 }))
	}
	if wanted, ok := pinned(r.Traffic[0]); ok {
		signal = wanted
	}
	return fmt.Errorf("no line carries %s all the way (it cannot go on over %s)", signal, f.linkName(p.arcs[furthest]))
}

// pinned describes the one label that the traffic may have, if it is so tied.
func pinned(traffic technology.Traffic) (string, bool) {
	if p, ok := traffic.(technology.Pinnable); ok {
		if label, ok := p.Pinned(); ok {
			return traffic.Describe(label), true
		}
	}
	return "", false
}

func (f *Finder) linkName(arc ted.Arc) string {
	link := f.graph.Link(arc.ID)
	return f.db.Name(link.From.Node) + "-" + f.db.Name(link.To.Node)
}
