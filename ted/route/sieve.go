package route

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// sieve rules out the tunings on which one link or node parts the two ends, at a
// small part of the cost of a search for a pair. In a full network that is nearly
// all of them. It holds only where no node converts and no adjacency can be made.
type sieve struct {
	graph    ted.Graph
	from, to ted.Vertex
	places   map[technology.Tuning][]place

	// These belong to one depth-first walk. An unseen vertex has the number zero.
	open   []place
	number []int
	count  int
}

// place is a tuning's position in one form of the signal, with what one request
// may take of that form on each arc.
type place struct {
	free     []technology.Positions
	position technology.Position
}

// newSieve returns nil, which passes every tuning, if a request is faulty.
func (f *Finder) newSieve(requests ...Request) *sieve {
	s := &sieve{graph: f.graph, places: map[technology.Tuning][]place{}, number: make([]int, f.graph.Vertices())}
	for _, r := range requests {
		q, err := f.prepare(&r)
		if err != nil {
			return nil
		}
		s.from, s.to = q.from, q.to
		for _, v := range q.views {
			s.read(v)
		}
	}
	return s
}

func (s *sieve) read(v *view) {
	free := make([]technology.Positions, s.graph.ArcIDs())
	var all technology.Positions
	for vertex := range ted.Vertex(s.graph.Vertices()) {
		for _, arc := range s.graph.Arcs(vertex) {
			if !s.graph.Usable(arc) {
				continue
			}
			for _, o := range v.offers(arc) {
				free[arc.ID].Unite(o.positions)
			}
			all.Unite(free[arc.ID])
		}
	}
	for p := range all.All() {
		tuning := technology.TuningOf(v.traffic, v.traffic.Label(p))
		s.places[tuning] = append(s.places[tuning], place{free, p})
	}
}

// passes is false only if no two disjoint routes have the tuning free.
func (s *sieve) passes(tuning technology.Tuning) bool {
	if s == nil {
		return true
	}
	clear(s.number)
	s.open, s.count = s.places[tuning], 0
	_, twice := s.walk(s.from, -1)
	return twice
}

// walk is Hopcroft and Tarjan's search for cut vertices. It returns the lowest number
// that the subtree has a link to, and whether the subtree has the tail-end with no
// cut on the way down to it. Back is the arc to the parent.
func (s *sieve) walk(at ted.Vertex, back ted.ArcID) (lowest int, twice bool) {
	s.count++
	s.number[at], lowest, twice = s.count, s.count, at == s.to
	for _, arc := range s.graph.Arcs(at) {
		switch {
		case arc.ID == back || !s.crosses(arc):
		case s.number[arc.Head] != 0:
			lowest = min(lowest, s.number[arc.Head])
		default:
			below, found := s.walk(arc.Head, arc.Reverse)
			bypassed := below < s.number[at] || at == s.from && below == s.number[at]
			lowest, twice = min(lowest, below), twice || found && bypassed
		}
	}
	return lowest, twice
}

// crosses counts a link that is free either way, which errs towards passing.
func (s *sieve) crosses(arc ted.Arc) bool {
	return arc.Reverse >= 0 && slices.ContainsFunc(s.open, func(p place) bool {
		return p.free[arc.ID].Has(p.position) || p.free[arc.Reverse].Has(p.position)
	})
}
