package route

import (
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// cost orders paths: by least metric, then most reuse, then fewest hops.
type cost struct {
	metric       uint64
	reused, hops int32
}

var unlimited = cost{metric: math.MaxUint64}

func (c cost) less(other cost) bool {
	switch {
	case c.metric != other.metric:
		return c.metric < other.metric
	case c.reused != other.reused:
		return c.reused > other.reused
	}
	return c.hops < other.hops
}

type endpoints struct{ from, to ted.Vertex }

// crossing gives the positions at which an arc may be crossed, and those at
// which doing so counts as reuse. They need hold only until its next call.
type crossing func(ted.Arc) (free, reusable technology.Positions)

// path is the result of a search. Its arcs hold until the next search.
type path struct {
	arcs []ted.Arc
	cost cost
}

// step is a path from the source, as its last arc and the step before.
type step struct {
	arc    ted.Arc
	parent int32
}

// search is Dijkstra's algorithm, run for all positions at once. Each step
// carries the set of positions that are free along its path. The first step to
// bring a position to a vertex settles that position there, and later steps go
// on only with what is left. That is one exact search for each position, but
// positions that take the same path share the work.
type search struct {
	width   int // words in each set
	steps   []step
	sets    []uint64 // a set for each step
	settled []uint64 // a set for each vertex
	queue   queue
	arcs    []ted.Arc
}

// run returns the cheapest path that costs less than the limit.
func (s *search) run(g ted.Graph, ends endpoints, limit cost, cross crossing) (path, bool) {
	if !s.start(g, ends.from, cross) {
		return path{}, false
	}
	for len(s.queue) > 0 {
		c := s.queue.pop()
		if !c.cost.less(limit) {
			break
		}
		at := s.steps[c.step].arc.Head
		if !s.settle(c.step, at) {
			continue
		}
		if at == ends.to {
			return path{s.trace(c.step), c.cost}, true
		}
		for _, arc := range g.Arcs(at) {
			if g.Usable(arc) && s.brings(c.step, arc.Head) {
				s.extend(c, arc, cross)
			}
		}
	}
	return path{}, false
}

// start queues the empty path, with every position that can leave the source.
func (s *search) start(g ted.Graph, source ted.Vertex, cross crossing) bool {
	leaving := technology.Positions(s.sets[:0])
	for _, arc := range g.Arcs(source) {
		if g.Usable(arc) {
			free, _ := cross(arc)
			leaving.Unite(free)
		}
	}
	s.sets, s.width = leaving, len(leaving)
	s.steps = append(s.steps[:0], step{arc: ted.Arc{Head: source}})
	s.settled = append(s.settled[:0], make([]uint64, s.width*g.Vertices())...)
	s.queue = append(s.queue[:0], candidate{})
	return !leaving.IsEmpty()
}

func (s *search) set(step int32) technology.Positions { return s.sets[int(step)*s.width:][:s.width] }

func (s *search) settledAt(v ted.Vertex) technology.Positions {
	return s.settled[int(v)*s.width:][:s.width]
}

// settle leaves a step with the positions that it is the first to bring to its
// vertex, and reports whether there are any.
func (s *search) settle(step int32, at ted.Vertex) bool {
	set, settled := s.set(step), s.settledAt(at)
	set.Subtract(settled)
	for i, word := range set {
		settled[i] |= word
	}
	return !set.IsEmpty()
}

// brings reports whether a step has a position that is not yet settled at v.
func (s *search) brings(step int32, v ted.Vertex) bool {
	settled := s.settledAt(v)
	for i, word := range s.set(step) {
		if word&^settled[i] != 0 {
			return true
		}
	}
	return false
}

// extend continues a path over an arc: as two steps if some positions reuse
// the arc, since those cost less.
func (s *search) extend(from candidate, arc ted.Arc, cross crossing) {
	free, reusable := cross(arc)
	next := cost{from.cost.metric + uint64(arc.Metric), from.cost.reused, from.cost.hops + 1}
	// Reuse at no metric would make a longer path cheaper, which Dijkstra's
	// algorithm cannot allow.
	if arc.Metric == 0 {
		reusable = nil
	}
	s.draft(from.step, arc, free).Subtract(reusable)
	s.push(step{arc, from.step}, next)
	if len(reusable) > 0 {
		next.reused++
		s.draft(from.step, arc, free).Intersect(reusable)
		s.push(step{arc, from.step}, next)
	}
}

// draft returns the set of the next step to be pushed: what the parent can
// carry over the arc that is new to its head.
func (s *search) draft(parent int32, arc ted.Arc, free technology.Positions) technology.Positions {
	s.sets = append(s.sets[:len(s.steps)*s.width], s.set(parent)...)
	set := s.set(int32(len(s.steps)))
	set.Intersect(free)
	set.Subtract(s.settledAt(arc.Head))
	return set
}

// push queues a step with the drafted set, unless that is empty.
func (s *search) push(next step, c cost) {
	if i := int32(len(s.steps)); !s.set(i).IsEmpty() {
		s.steps = append(s.steps, next)
		s.queue.push(candidate{c, i})
	}
}

func (s *search) trace(last int32) []ted.Arc {
	s.arcs = s.arcs[:0]
	for i := last; i != 0; i = s.steps[i].parent {
		s.arcs = append(s.arcs, s.steps[i].arc)
	}
	slices.Reverse(s.arcs)
	return s.arcs
}
