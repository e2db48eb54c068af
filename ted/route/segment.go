package route

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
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

// betweenSegments finds a working route that passes the ends of the given
// detours, and keeps off the rest of them.
func (f *Finder) betweenSegments(r Request) (Route, error) {
	var ends []gmpls.NodeID
	for _, nodes := range r.Segments {
		ends = append(ends, nodes[0], nodes[len(nodes)-1])
	}
	for _, node := range slices.Concat(r.Segments...) {
		if !slices.Contains(ends, node) {
			r.AvoidNodes = append(slices.Clip(r.AvoidNodes), node)
		}
	}
	found, err := f.layered(r)
	if err != nil || len(r.Via) > 0 || !slices.ContainsFunc(ends, func(end gmpls.NodeID) bool { return !slices.Contains(Nodes(found.Hops), end) }) {
		return found, err
	}
	for _, end := range ends {
		if end != r.From && end != r.To && !slices.Contains(r.Via, end) {
			r.Via = append(r.Via, end)
		}
	}
	return f.layered(r)
}

// addDetours tries the best labels, and then the one least likely to be in use.
func (f *Finder) addDetours(working *Route, r Request) (err error) {
	r.Traffic = []technology.Traffic{working.Traffic}
	labels := working.Labels
	if len(labels) == 0 { // Positions need not tell the labels of timeslots.
		labels = gmpls.LabelSet{""}
	}
	for _, label := range slices.Compact(slices.Concat(labels[:min(3, len(labels))], labels[len(labels)-1:])) {
		r.Labels = gmpls.LabelSet{label}
		c := f.newCover(working.Hops, r)
		if err = c.complete(); err == nil {
			working.Detours, working.Labels = c.detours(), c.labelsAfter(label, labels)
			return nil
		}
		if !working.Traffic.Continuous() {
			break
		}
	}
	return err
}

// labelsAfter returns the label that the detours were found for, and then those
// of the others on which they all have room too.
func (c *cover) labelsAfter(first gmpls.Label, others gmpls.LabelSet) gmpls.LabelSet {
	r := c.request
	r.Labels = nil
	q, err := c.prepare(&r)
	if err != nil || !r.Traffic[0].Continuous() {
		return gmpls.LabelSet{first}
	}
	for _, s := range c.segments {
		var arcs []ted.Arc
		for _, hop := range s.Hops {
			arc, _ := c.graph.Arc(hop.From)
			arcs = append(arcs, arc)
		}
		others = others.Intersect(q.views[0].stretchLabels(arcs))
	}
	return append(gmpls.LabelSet{first}, slices.DeleteFunc(slices.Clone(others), func(label gmpls.Label) bool { return label == first })...)
}
