package route

import (
	"errors"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// covered finds a route with the detours that the request asks for. Without
// converters a wavelength must be free on all of them, and no two can have one
// link.
func (f *Finder) covered(r Request) (Route, error) {
	if r.Cover == 0 || r.Cover == gmpls.CoverOnDemand {
		return f.layered(r)
	}
	working, err := f.betweenSegments(r)
	if err != nil {
		return Route{}, err
	}
	if err = f.addDetours(&working, r); err == nil || r.Cover == gmpls.CoverGiven {
		return working, err
	}
	if found, ok := f.overNewAdjacencies(r); ok {
		return found, nil
	}
	// The best route may be one that leaves no way round it.
	other := r
	other.Via = nil
	found, pairErr := f.findPair(&r, &other)
	if pairErr != nil {
		return Route{}, err
	}
	working = found[0].route()
	return working, f.addDetours(&working, r)
}

// overNewAdjacencies leaves out the adjacencies that have no protection, since
// new ones would be given it.
func (f *Finder) overNewAdjacencies(r Request) (Route, bool) {
	var bare []gmpls.LinkEnd
	for link := range f.links {
		if link.From.Link.Carrier() != 0 && link.Protection&gmpls.SpanProtected == 0 {
			bare = append(bare, link.From)
		}
	}
	if bare == nil {
		return Route{}, false
	}
	r.AvoidLinks = slices.Concat(r.AvoidLinks, bare)
	found, err := f.layered(r)
	if err == nil {
		err = f.addDetours(&found, r)
	}
	return found, err == nil
}

// betweenSegments finds a working route that passes the ends of the given
// detours, and keeps off the rest of them.
func (f *Finder) betweenSegments(r Request) (Route, error) {
	var ends []gmpls.NodeID
	strict := r
	for _, nodes := range r.Segments {
		ends = append(ends, nodes[0], nodes[len(nodes)-1])
		for i, to := range nodes[1:] {
			strict.AvoidLinks = slices.Concat(strict.AvoidLinks, f.LinksBetween(nodes[i], to))
		}
	}
	for _, node := range slices.Concat(r.Segments...) {
		if !slices.Contains(ends, node) {
			r.AvoidNodes = append(slices.Clip(r.AvoidNodes), node)
		}
	}
	strict.AvoidNodes = r.AvoidNodes
	found, err := f.throughEnds(strict, ends)
	if err != nil && len(ends) > 0 { // A detour may have a link parallel to the route's.
		return f.throughEnds(r, ends)
	}
	return found, err
}

// maxOrders bounds the orders in which the ends of given detours are tried.
const maxOrders = 64

// throughEnds returns the best route that has each branch node before its merge
// node. Ends has those in pairs.
func (f *Finder) throughEnds(r Request, ends []gmpls.NodeID) (Route, error) {
	best, err := f.layered(r)
	if err != nil || len(r.Via) > 0 || !slices.ContainsFunc(ends, func(end gmpls.NodeID) bool { return !slices.Contains(Nodes(best.Hops), end) }) {
		return best, err
	}
	err = errors.New("the segments cannot all lie along one route")
	for _, r.Via = range orders(nil, []gmpls.NodeID{r.From}, ends, r.To) {
		switch found, failure := f.layered(r); {
		case failure == nil && (err != nil || found.Metric < best.Metric):
			best, err = found, nil
		case failure != nil && err != nil:
			err = failure
		}
	}
	return best, err
}

// orders appends the ways to go on from the nodes passed through all the ends.
func orders(all [][]gmpls.NodeID, passed, ends []gmpls.NodeID, last gmpls.NodeID) [][]gmpls.NodeID {
	complete := true
	for i, next := range ends {
		if next == last || slices.Contains(passed, next) || slices.Index(ends, next) < i || len(all) >= maxOrders {
			continue
		}
		ready := true
		for pair := range slices.Chunk(ends, 2) {
			ready = ready && (pair[1] != next || slices.Contains(passed, pair[0]))
		}
		if complete = false; ready {
			all = orders(all, append(slices.Clip(passed), next), ends, last)
		}
	}
	if complete && len(all) < maxOrders {
		all = append(all, passed[1:])
	}
	return all
}

// LinksBetween returns the first node's end of each link between two nodes.
func (f *Finder) LinksBetween(a, b gmpls.NodeID) (ends []gmpls.LinkEnd) {
	if from, known := f.graph.Vertex(a); known {
		for _, arc := range f.graph.Arcs(from) {
			if link := f.graph.Link(arc.ID); link.To.Node == b {
				ends = append(ends, link.From)
			}
		}
	}
	return ends
}

// maxCovers bounds the sets of labels for which detours are sought.
const maxCovers = 8

// addDetours begins with all the route's labels, and each detour narrows them.
// If those that are left will not do for a later one, it starts again without.
func (f *Finder) addDetours(working *Route, r Request) (err error) {
	r.Traffic, r.Labels = []technology.Traffic{working.Traffic}, working.Labels
	for range maxCovers {
		c := f.newCover(working.Hops, r)
		if err = c.complete(); err == nil {
			working.Detours, working.Labels = c.detours(), c.request.Labels
			return nil
		}
		if r.Labels = slices.DeleteFunc(slices.Clone(r.Labels), c.request.Labels.Contains); len(r.Labels) == 0 {
			break
		}
	}
	return err
}
