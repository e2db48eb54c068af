package route

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// beyond reports whether a node lies outside this node's areas, behind a border.
func (f *Finder) beyond(id gmpls.NodeID) bool {
	return len(f.db.Areas(id)) == 0 && len(f.db.Borders(id)) > 0
}

// leaves reports whether a route for the request must leave this node's areas.
func (f *Finder) leaves(r Request) bool {
	return f.beyond(r.To) || slices.ContainsFunc(r.Via, f.beyond)
}

// acrossAreas routes as far as the best border node, and leaves the rest to it
// (RFC 5152 §4).
func (f *Finder) acrossAreas(r Request) (Route, error) {
	if !f.leaves(r) {
		return f.covered(r)
	}
	routes, err := f.toBorders(r)
	if err != nil {
		return Route{}, err
	}
	return routes[0], nil
}

// toBorders returns a route by way of each border node that has one, best first.
func (f *Finder) toBorders(r Request) ([]Route, error) {
	if r.StaysInside {
		return nil, errors.New("it would leave the area, and a service that provides a link cannot")
	}
	stops := append(slices.Clone(r.Via), r.To)
	first := slices.IndexFunc(stops, f.beyond)
	type candidate struct {
		Route
		total uint64
	}
	var candidates []candidate
	var refusal error
	for _, border := range f.db.Borders(stops[first]) {
		found, err := f.toBorder(r, stops[:first], border)
		if err != nil {
			refusal = cmp.Or(refusal, fmt.Errorf("as far as the border node %s, %w", f.Name(border.Node), err))
			continue
		}
		from := border.Node
		for _, to := range stops[first:] {
			found.Hops, from = append(found.Hops, openHop(from, to)), to
		}
		candidates = append(candidates, candidate{found, uint64(found.Metric) + uint64(border.Cost)})
	}
	if len(candidates) == 0 {
		return nil, refusal
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.total, b.total) })
	routes := make([]Route, len(candidates))
	for i, c := range candidates {
		routes[i] = c.Route
	}
	return routes, nil
}

func (f *Finder) toBorder(r Request, via []gmpls.NodeID, border ted.Border) (Route, error) {
	if slices.Contains(r.AvoidNodes, border.Node) {
		return Route{}, errors.New("which is to be avoided")
	}
	r.To, r.ToPort, r.Via, r.Traffic = border.Node, 0, via, farthestReaching(r.Traffic)
	r.Lasers.Tail = technology.Tuning{}
	if acceptable, told := r.Only[gmpls.LinkEnd{Node: border.Node}]; told {
		if r.Labels != nil {
			acceptable = r.Labels.Intersect(acceptable)
		}
		if r.Labels, r.LabelsAtFirst = acceptable, false; len(acceptable) == 0 {
			return Route{}, errors.New("no channel is free both up to it and beyond it")
		}
	}
	return f.covered(r)
}

// farthestReaching leaves out the forms whose reach is less than another's, as
// the length of the rest of the route is not known.
func farthestReaching(forms []technology.Traffic) []technology.Traffic {
	var farthest time.Duration
	for _, t := range forms {
		farthest = max(farthest, reachOf(t))
	}
	return slices.DeleteFunc(slices.Clone(forms), func(t technology.Traffic) bool { return reachOf(t) != 0 && reachOf(t) < farthest })
}

// reachOf returns zero for traffic whose reach has no limit.
func reachOf(t technology.Traffic) time.Duration {
	if limited, ok := t.(technology.Limited); ok {
		return limited.Reach()
	}
	return 0
}

// ReachLeft returns how much further the signal can go than the route is known
// to, or zero if that is of no concern.
func (r Route) ReachLeft() time.Duration {
	if reach := reachOf(r.Traffic); reach > 0 && r.Open() {
		return max(reach-r.Delay, 1)
	}
	return 0
}

// pairInTurn finds a pair of which this node cannot see the whole. Its halves
// are disjoint as far as they are known. Further on, the exclusions that the
// second carries keep it so.
func (f *Finder) pairInTurn(working, protecting Request) (first, second Route, err error) {
	var firsts []Route
	if f.leaves(working) {
		firsts, err = f.toBorders(working)
	} else if first, err = f.layered(working); err == nil {
		firsts = []Route{first}
	}
	for _, first = range firsts {
		if second, err = f.acrossAreas(protecting.ApartFrom(first.Hops, first.SRLGs)); err == nil {
			return first, second, nil
		}
		if first, second, found := f.untangle(working, protecting, first); found {
			return first, second, nil
		}
		err = fmt.Errorf("for the protecting route, %w", err)
	}
	return Route{}, Route{}, err
}

// untangle gets past a first route that blocks every second, by doing without
// each of its links in turn.
func (f *Finder) untangle(working, protecting Request, blocking Route) (first, second Route, found bool) {
	for _, hop := range blocking.Hops {
		if hop.Open() {
			continue
		}
		without := working
		without.AvoidLinks = append(slices.Clip(working.AvoidLinks), hop.From)
		first, err := f.acrossAreas(without)
		if err == nil {
			second, err = f.acrossAreas(protecting.ApartFrom(first.Hops, first.SRLGs))
		}
		if err == nil {
			return first, second, true
		}
	}
	return Route{}, Route{}, false
}
