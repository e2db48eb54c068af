package route

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// A route through given nodes, or within a given delay, is NP-hard to find, so
// a search gives up after so much work. Comparing two trails is one unit.
const (
	maxWork     = 1 << 24
	workPerStep = 16
	maxWatched  = 64 // the bits of trail.visited
)

// path is the result of a search.
type path struct {
	view *view
	arcs []ted.Arc
	// conversions has the index of each arc before which the label changes.
	conversions []int
	cost        cost
}

// filter narrows a search to the arcs that it accepts. Nil accepts all.
type filter func(ted.Arc) bool

// step is a path from the source, as its last arc and the step before. A step
// that converts stays where its parent is.
type step struct {
	arc      ted.Arc
	parent   int32
	converts bool
	cost     cost
	trail    trail
}

// search is the A* algorithm, run for all positions at once. Each step carries
// the set of positions that are free along its path. The first step to bring a
// position to a vertex settles that position there, and later steps go on only
// with what is left. That is one exact search for each position, but positions
// that take the same path share the work.
type search struct {
	view    *view
	allowed filter
	watched []ted.Vertex // those that a path is known to visit only once

	every   technology.Positions // all that can start a stretch
	steps   []step
	sets    []uint64 // a set for each step
	settled settled
	tariff  tariff
	queue   queue

	work   int  // of all searches so far
	gaveUp bool // in any search since this was cleared
}

// run returns the cheapest path that costs less than the limit.
//
// The cheapest walk may come back to a node: from a stop, from a converter, or
// to make a turn that the node cannot. Such a node is watched, and the search
// made again, until the walk is a path. Watching every node from the start
// would leave hardly any two steps to compete.
func (s *search) run(v *view, allowed filter, limit cost) (path, bool) {
	s.view, s.allowed, s.watched = v, allowed, s.watched[:0]
	s.tariff.reset(v)
	s.findEvery()
	for end := s.work + maxWork; len(s.watched) <= maxWatched && s.work < end; {
		last, ok := s.walk(limit, end-s.work)
		s.work += s.effort()
		if !ok {
			s.gaveUp = s.gaveUp || s.work >= end
			return path{}, false
		}
		p := s.trace(last)
		again, loops := revisited(p.arcs)
		if !loops {
			return p, true
		}
		s.watched = append(s.watched, again)
	}
	s.gaveUp = true
	return path{}, false
}

func (s *search) effort() int { return workPerStep*len(s.steps) + s.settled.compared }

// findEvery gathers the positions that can leave the source or a converter.
func (s *search) findEvery() {
	s.every = s.every[:0]
	s.gather(s.view.from)
	for _, converter := range s.view.converters {
		s.gather(converter)
	}
}

func (s *search) gather(at ted.Vertex) {
	for _, arc := range s.view.graph.Arcs(at) {
		if s.view.graph.Usable(arc) {
			for _, o := range s.tariff.offers(arc) {
				s.every.Unite(o.positions)
			}
		}
	}
}

// walk returns the last step of the cheapest walk.
func (s *search) walk(limit cost, budget int) (int32, bool) {
	v := s.view
	s.steps, s.queue = s.steps[:0], s.queue[:0]
	s.settled.reset(v.graph.Vertices(), len(s.every))
	if s.bring(v.from, trail{}, s.every, s.every) {
		s.push(step{arc: ted.Arc{Head: v.from}})
	}
	for len(s.queue) > 0 && s.effort() < budget {
		c := s.queue.pop()
		if !c.cost.less(limit) {
			break
		}
		here, set := s.steps[c.index], s.set(c.index)
		at := here.arc.Head
		if at == v.to {
			return c.index, true
		}
		if !s.settled.sift(at, here.trail, set) {
			continue
		}
		s.settled.add(at, here.trail, set)
		for _, arc := range v.graph.Arcs(at) {
			s.extend(c.index, arc)
		}
		if !here.converts && v.convertsAt(at) && s.bring(at, here.trail, s.every, s.every) {
			here.parent, here.converts = c.index, true
			here.cost.conversions++
			s.push(here)
		}
	}
	return 0, false
}

// extend continues a path over an arc, as a step for each price that it has.
func (s *search) extend(parent int32, arc ted.Arc) {
	v, from := s.view, &s.steps[parent]
	if !v.graph.Usable(arc) || s.allowed != nil && !s.allowed(arc) {
		return
	}
	t, ok := s.follow(from.trail, arc)
	if !ok || parent != 0 && !v.turns(from.arc, arc) {
		return
	}
	for _, o := range s.tariff.offers(arc) {
		if s.bring(arc.Head, t, s.set(parent), o.positions) {
			s.push(step{arc: arc, parent: parent, cost: from.cost.plus(o.price), trail: t})
		}
	}
}

// follow returns the trail beyond an arc, or false if the path may not go there.
func (s *search) follow(t trail, arc ted.Arc) (trail, bool) {
	v := s.view
	if stop := slices.Index(v.stops, arc.Head); stop == int(t.stage) {
		t.stage++
	} else if stop >= 0 || arc.Head == v.from {
		return t, false
	}
	if i := slices.Index(s.watched, arc.Head); i >= 0 {
		if t.visited&(1<<i) != 0 {
			return t, false
		}
		t.visited |= 1 << i
	}
	t.entry = 0
	if fabric := v.graph.Fabric(arc.Head); fabric != nil && len(fabric.Matrix) > 0 {
		t.entry = arc.ID
	}
	if v.delays == nil || v.waived&withinReach != 0 {
		return t, true
	}
	t.delay += v.graph.Link(arc.ID).Delay
	beyond := t.delay+time.Duration(v.delays.from(arc.Head, t.stage)) > v.reach
	return t, !beyond || !v.insists(withinReach)
}

func (s *search) set(step int32) technology.Positions {
	return s.sets[int(step)*len(s.every):][:len(s.every)]
}

// bring makes the set of the next step: what is brought, offered and not yet
// settled. It reports whether that is anything, as most often it is not.
func (s *search) bring(to ted.Vertex, t trail, brought, offered technology.Positions) bool {
	s.sets = s.sets[:len(s.steps)*len(s.every)]
	var some uint64
	for i, word := range brought {
		if i >= len(offered) {
			word = 0
		} else {
			word &= offered[i]
		}
		s.sets, some = append(s.sets, word), some|word
	}
	return some != 0 && s.settled.sift(to, t, s.set(int32(len(s.steps))))
}

// push queues the step for which bring has made the set.
func (s *search) push(next step) {
	i := int32(len(s.steps))
	s.steps = append(s.steps, next)
	next.cost.weight += s.view.leastPrice * s.view.metrics.from(next.arc.Head, next.trail.stage)
	s.queue.push(candidate{next.cost, i})
}

func (s *search) trace(last int32) path {
	p := path{view: s.view, cost: s.steps[last].cost}
	p.arcs = make([]ted.Arc, p.cost.hops)
	for i := last; i != 0; i = s.steps[i].parent {
		if step := &s.steps[i]; step.converts {
			p.conversions = slices.Insert(p.conversions, 0, int(step.cost.hops))
		} else {
			p.arcs[step.cost.hops-1] = step.arc
		}
	}
	return p
}

// revisited returns the first vertex to which a walk comes a second time.
func revisited(arcs []ted.Arc) (ted.Vertex, bool) {
	for i, arc := range arcs {
		for _, earlier := range arcs[:i] {
			if earlier.Head == arc.Head {
				return arc.Head, true
			}
		}
	}
	return 0, false
}
