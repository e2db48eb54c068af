package route

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// perKilometre is the time that light takes in fibre.
const perKilometre = 5 * time.Microsecond

// explain finds why a query has no route, by waiving its demands until there
// is one. It leaves the query unfit for further use.
func (f *Finder) explain(q *query) error {
	if f.search.gaveUp {
		return errors.New("the search reached its limit of work, so name fewer nodes to pass, or more that are adjacent")
	}
	var enforced demands
	for _, v := range q.views {
		enforced |= v.enforced
	}
	const anyLink = withRoom | undrained | withinPorts | withinReach
	for _, cause := range []struct {
		// A cause is looked into only if all of these stood in the way.
		suspects, waived demands
		describe         func(path) error
	}{
		{undrained, undrained, f.drainedLink},
		{withinPorts, withinPorts, f.limitedPorts},
		{0, withRoom, f.shortage},
		{withinReach, withRoom | withinReach, f.beyondReach},
		{0, withRoom | undrained | withinReach, f.drainedLink},
		{0, anyLink, f.limitedPorts},
		{0, anyLink | onItsLine, f.wrongLine},
		{0, anyLink | onItsLine | unavoided, f.onlyAvoided},
	} {
		if enforced&cause.suspects != cause.suspects {
			continue
		}
		if p, ok := f.waiving(q, cause.waived); ok {
			return cause.describe(p)
		}
	}
	if len(q.stops) > 1 {
		return fmt.Errorf("no usable links lead there through %s without a loop", f.names(q.stops[:len(q.stops)-1]))
	}
	return errors.New("no usable links lead there")
}

func (f *Finder) waiving(q *query, waived demands) (path, bool) {
	for _, v := range q.views {
		v.waived = waived
	}
	return f.cheapest(q, nil, unlimited)
}

func (f *Finder) drainedLink(p path) error {
	for _, arc := range p.arcs {
		if drained(f.graph.Link(arc.ID), f.graph.Link(arc.Reverse)) {
			return fmt.Errorf("%s is drained, and no other route will do", f.linkName(arc))
		}
	}
	return f.beyondReach(p)
}

// limitedPorts names the nodes of a path that limit their ports.
func (f *Finder) limitedPorts(p path) error {
	var nodes []ted.Vertex
	note := func(at ted.Vertex, port ted.ArcID) {
		fabric := f.graph.Fabric(at)
		if len(f.graph.Link(port).Restrictions) > 0 || fabric != nil && len(fabric.Matrix)+len(fabric.Clients) > 0 {
			nodes = append(nodes, at)
		}
	}
	at := p.view.from
	for _, arc := range p.arcs {
		note(at, arc.ID)
		note(arc.Head, arc.Reverse)
		at = arc.Head
	}
	return fmt.Errorf("the ports of %s cannot be joined as it needs, or pass no channel that is free", f.names(slices.Compact(nodes)))
}

// shortage names the fullest link of a path whose lines could carry the traffic.
func (f *Finder) shortage(p path) error {
	v := p.view
	count := func(arc ted.Arc) int {
		if v.rule(arc).closed {
			return 0
		}
		return v.room(arc).free.Len()
	}
	fullest := slices.MinFunc(p.arcs, func(a, b ted.Arc) int { return count(a) - count(b) })
	if wanted, ok := pinned(v.traffic); ok {
		return fmt.Errorf("%s is taken on %s, and no other route has it free", wanted, f.linkName(fullest))
	}
	lack := "no channel is free end to end"
	if !v.continuous {
		lack = "every route has a link without room"
	}
	if v.enforced&withinReach != 0 {
		if _, ok := f.waiving(v.query, withinReach); ok {
			lack += " within the signal's reach"
		}
	}
	return fmt.Errorf("%s (%s has %d of %d)", lack, f.linkName(fullest), count(fullest), v.size(fullest))
}

func (f *Finder) beyondReach(p path) error {
	var reach, delay time.Duration
	for _, v := range p.view.views {
		reach = max(reach, v.reach)
	}
	for _, arc := range p.arcs {
		delay += f.graph.Link(arc.ID).Delay
	}
	return fmt.Errorf("every route is beyond the signal's reach of %d km (the best is %d km long)",
		reach/perKilometre, (delay+perKilometre-1)/perKilometre)
}

// wrongLine names the link of a path at which the last form of traffic stops.
func (f *Finder) wrongLine(p path) error {
	furthest, signal := 0, "that signal"
	for _, v := range p.view.views {
		furthest = max(furthest, slices.IndexFunc(p.arcs, func(arc ted.Arc) bool { return v.size(arc) == 0 }))
	}
	if wanted, ok := pinned(p.view.Traffic[0]); ok {
		signal = wanted
	}
	return fmt.Errorf("no line carries %s all the way (it cannot go on over %s)", signal, f.linkName(p.arcs[furthest]))
}

func (f *Finder) onlyAvoided(p path) error {
	wanted := Request{Protection: p.view.Protection}
	for _, arc := range p.arcs {
		if wanted.shuns(f.graph.Link(arc.ID)) || wanted.shuns(f.graph.Link(arc.Reverse)) {
			return fmt.Errorf("no route has the link protection that is asked for all the way (%s lacks it)", f.linkName(arc))
		}
	}
	return errors.New("no usable links lead there, other than through links or nodes that must be avoided")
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
	return f.Name(link.From.Node) + "-" + f.Name(link.To.Node)
}

func (f *Finder) names(vertices []ted.Vertex) string {
	names := make([]string, len(vertices))
	for i, v := range vertices {
		names[i] = f.Name(f.graph.Node(v).ID)
	}
	return strings.Join(names, ", ")
}
