// Package route computes routes and their labels over a traffic-engineering
// database. A request goes in; out comes the route of least metric among those
// that have room, or a sentence that tells an operator why there is none.
//
// Route and label are chosen together and exactly, so a request fails only if
// no route has a label free from end to end. The package knows no technology:
// it sees a link's room as a set of positions. Nodes to pass, a limited reach
// and disjoint risk groups make the problem NP-hard, so those searches have a
// limit of work, and say so if they reach it.
package route

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// Route is a way through the network that had room when it was found.
type Route struct {
	Hops    []Hop
	Traffic technology.Traffic
	// Labels has every label that is free along the whole route, or on its
	// first stretch if the label changes on the way. The best come first: those
	// that preempt least, that share and reuse most, and then the best packed.
	Labels gmpls.LabelSet
	// Metric is the sum of the links' metrics, or the greatest Metric if that
	// is less.
	Metric gmpls.Metric
	// Delay is the time that the signal takes one way.
	Delay time.Duration
	// SRLGs has the risks of every link in either direction, in rising order.
	SRLGs []gmpls.SRLG
	// Colours has those of every link.
	Colours gmpls.Colours
	// SpanProtected is set by Describe if every link that is known has a spare.
	SpanProtected bool
	// Detours are those that the request's cover asks for. They have room on
	// each of the labels.
	Detours []gmpls.Detour
}

// Open reports whether other nodes have yet to find a part of the route.
func (r Route) Open() bool { return slices.ContainsFunc(r.Hops, Hop.Open) }

// Abreast returns the best of the labels, up to so many, that could all be used at
// once. To take any of them strands no spectrum between it and the others.
func (r Route) Abreast(most int) (labels gmpls.LabelSet) {
	light, _ := r.Traffic.(spectral)
	var taken []gmpls.Spectrum
	for _, label := range r.Labels {
		if len(labels) == most {
			break
		}
		if light != nil {
			signal, _ := light.Spectrum(label)
			if slices.ContainsFunc(taken, signal.Overlaps) {
				continue
			}
			taken = append(taken, signal)
		}
		labels = append(labels, label)
	}
	return labels
}

// Hop is one link of a route. Its label is set only if the route converts a
// wavelength somewhere, and then on every hop.
type Hop = gmpls.Hop

// Finder computes routes. It keeps its memory between calls, and belongs to
// the loop that owns the database.
type Finder struct {
	// Carriers, if set, returns the forms in which an adapter's line can cross a
	// link that switches in the given way.
	Carriers func(lower gmpls.Switching) []technology.Traffic
	// Name says what to call a node. It begins as the database's.
	Name func(gmpls.NodeID) string

	db     *ted.Database
	graph  ted.Graph
	rooms  roomCache
	atlas  atlas
	search search
}

// New returns a finder that follows the database as it changes.
func New(db *ted.Database) *Finder { return &Finder{Name: db.Name, db: db, graph: db.Graph()} }

// Find returns the route of least metric that has room, among those that
// preempt on the fewest links. Of equals it takes the one that converts least,
// then that which reuses most, then that of fewest hops; what the database holds
// settles any tie that is left, whatever the order in which it was learned.
//
// The route has an open hop where it leaves this node's areas, and wherever it
// needs an adjacency that a lower layer has yet to make.
func (f *Finder) Find(r Request) (Route, error) {
	found, err := f.acrossAreas(r)
	if err != nil {
		return Route{}, fmt.Errorf("no route from %s to %s: %w", f.Name(r.From), f.Name(r.To), err)
	}
	return found, nil
}

// flat finds a route over links that exist, within this node's areas.
func (f *Finder) flat(r Request) (Route, error) {
	p, err := f.find(&r)
	if err != nil {
		return Route{}, err
	}
	return p.route(), nil
}

var errNoRoute = errors.New("there is none")

func (f *Finder) find(r *Request) (path, error) {
	q, err := f.prepare(r)
	if err != nil {
		return path{}, err
	}
	f.search.gaveUp = false
	p, ok := f.cheapest(q, nil, unlimited)
	switch {
	case ok:
		return p, nil
	case r.quiet:
		return path{}, errNoRoute
	}
	return path{}, f.explain(q)
}

// Describe returns an existing route with its metric, delay and risks, which
// count a withdrawn link as it was last known. It reports false if a link is
// drained, or no longer advertised by both its ends.
func (f *Finder) Describe(hops []gmpls.Hop) (Route, bool) {
	route, whole := Route{Hops: hops, SpanProtected: true}, true
	for _, hop := range hops {
		link, _ := f.db.LastKnown(hop.From)
		back, _ := f.db.LastKnown(cmp.Or(link.To, hop.To))
		arc, ok := f.graph.Arc(hop.From)
		if ok = ok && arc.Reverse >= 0; ok {
			back = *f.graph.Link(arc.Reverse)
		}
		whole = whole && ok && link.To.Node == hop.To.Node && !drained(&link, &back)
		route.add(&link, &back)
		route.SpanProtected = route.SpanProtected && (link.From.Link == 0 || link.Protection&back.Protection&gmpls.SpanProtected != 0)
	}
	return route, whole
}

// extend adds a further part to the route.
func (r *Route) extend(part Route) {
	r.Hops = slices.Concat(r.Hops, part.Hops)
	r.add(&ted.Link{Metric: part.Metric, Delay: part.Delay, SRLGs: part.SRLGs}, &ted.Link{})
}

func openHop(from, to gmpls.NodeID) Hop {
	return Hop{From: gmpls.LinkEnd{Node: from}, To: gmpls.LinkEnd{Node: to}}
}

// WithDetours returns the hops of a route, and then those of its detours.
func WithDetours(hops []Hop, detours []gmpls.Detour) []Hop {
	hops = slices.Clip(hops)
	for _, detour := range detours {
		hops = append(hops, detour.Route...)
	}
	return hops
}

// Nodes returns the nodes that the hops pass, from first to last.
func Nodes(hops []Hop) []gmpls.NodeID {
	nodes := []gmpls.NodeID{hops[0].From.Node}
	for _, hop := range hops {
		nodes = append(nodes, hop.To.Node)
	}
	return nodes
}

// add counts a link towards the route's metric, delay and risks.
func (r *Route) add(link, back *ted.Link) {
	r.Metric += min(link.Metric, math.MaxUint32-r.Metric)
	r.Delay += link.Delay
	r.Colours |= link.Colours | back.Colours
	for _, srlgs := range [2][]gmpls.SRLG{link.SRLGs, back.SRLGs} {
		for _, srlg := range srlgs {
			if i, known := slices.BinarySearch(r.SRLGs, srlg); !known {
				r.SRLGs = slices.Insert(r.SRLGs, i, srlg)
			}
		}
	}
}

// route describes a path, and chooses its labels.
func (p path) route() Route {
	v := p.view
	route := Route{Hops: make([]Hop, len(p.arcs)), Traffic: v.traffic}
	for i, arc := range p.arcs {
		link, back := v.graph.Link(arc.ID), v.graph.Link(arc.Reverse)
		route.Hops[i] = Hop{From: link.From, To: back.From}
		route.add(link, back)
	}
	switch {
	case !v.continuous:
		route.Labels = v.linkLabels(p.arcs[0])
	case len(p.conversions) == 0:
		if route.Labels = v.stretchLabels(p.arcs); p.cost.held > 0 && len(v.Known) > 0 {
			v.sortByVictims(p.arcs, route.Labels)
		}
	default:
		end := len(p.arcs)
		for _, start := range slices.Backward(append([]int{0}, p.conversions...)) {
			route.Labels = v.stretchLabels(p.arcs[start:end])
			for ; end > start; end-- {
				route.Hops[end-1].Label = route.Labels[0]
			}
		}
	}
	return route
}
