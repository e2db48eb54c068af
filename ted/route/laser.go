package route

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// Lasers is the tuning of the clients at the two ends of a route. The two differ
// only if the route converts a wavelength. A zero Tuning stands for any.
type Lasers struct {
	Head technology.Tuning `json:"head,omitzero"`
	Tail technology.Tuning `json:"tail,omitzero"`
}

// LasersOf returns the tuning that labelled hops need.
func LasersOf(t technology.Traffic, hops []Hop) Lasers {
	head := technology.TuningOf(t, hops[0].Label)
	for _, hop := range slices.Backward(hops) { // The labels of open hops are not known.
		if hop.Label != "" {
			return Lasers{head, technology.TuningOf(t, hop.Label)}
		}
	}
	return Lasers{}
}

// Allow reports whether other has each tuning that is not zero in l.
func (l Lasers) Allow(other Lasers) bool {
	return Lasers{cmp.Or(l.Head, other.Head), cmp.Or(l.Tail, other.Tail)} == other
}

func (l Lasers) String() string {
	if l.Head == l.Tail {
		return l.Head.String()
	}
	return l.Head.String() + " and " + l.Tail.String()
}

// lasers returns the tuning that the route needs if it takes one of its labels.
func (r Route) lasers(label gmpls.Label) Lasers {
	if r.Hops[0].Label != "" {
		return LasersOf(r.Traffic, r.Hops)
	}
	tuning := technology.TuningOf(r.Traffic, label)
	return Lasers{tuning, tuning}
}

// TunedTo returns the route with only the labels that suit the lasers. There
// may be none.
func (r Route) TunedTo(lasers Lasers) Route {
	if lasers != (Lasers{}) {
		r.Labels = slices.DeleteFunc(slices.Clone(r.Labels), func(label gmpls.Label) bool { return !lasers.Allow(r.lasers(label)) })
	}
	return r
}

// keepTuned narrows the positions of a first or a last arc to those of its laser.
func (v *view) keepTuned(arc ted.Arc, free technology.Positions) {
	if v.Lasers == (Lasers{}) {
		return
	}
	if v.graph.Link(arc.ID).From.Node == v.From {
		v.keepLaser(v.Lasers.Head, &v.tuned[0], free)
	}
	if arc.Head == v.to {
		v.keepLaser(v.Lasers.Tail, &v.tuned[1], free)
	}
}

// keepLaser remembers the laser's one position, once it has met it.
func (v *view) keepLaser(laser technology.Tuning, position *technology.Positions, free technology.Positions) {
	if laser == (technology.Tuning{}) {
		return
	}
	for p := range free.All() {
		if *position != nil {
			break
		}
		if technology.TuningOf(v.traffic, v.traffic.Label(p)) == laser {
			position.Add(p)
		}
	}
	free.Intersect(*position)
}

// routePair is a working route and a protecting one.
type routePair [2]Route

func (p routePair) metric() uint64 { return uint64(p[0].Metric) + uint64(p[1].Metric) }

// OnOneLaser leaves each route of a pair the labels for which the other has one of
// the same tuning, and reports whether there are any. The request is the
// protecting route's.
func OnOneLaser(working, protecting Route, r Request) (_, _ Route, ok bool) {
	if !working.Traffic.Continuous() {
		return working, protecting, true
	}
	p, leader := routePair{working, protecting}, 0
	if r.Use == Secondary && r.Priority == lowestPriority {
		leader = 1 // Its first labels are those that it can share.
	}
	lead, other := p[leader], p[1-leader]
	offered := map[Lasers]gmpls.Label{}
	for _, label := range other.Labels {
		offered[other.lasers(label)] = label
	}
	p[0].Labels, p[1].Labels = nil, nil
	for _, label := range lead.Labels {
		if match, ok := offered[lead.lasers(label)]; ok {
			p[leader].Labels, p[1-leader].Labels = append(p[leader].Labels, label), append(p[1-leader].Labels, match)
		}
	}
	return p[0], p[1], p[0].Labels != nil
}

// laserSearch looks for a pair that one laser at each end can feed. If the best
// pair of all will not do, it tries each tuning of the head-end's laser and then,
// where converters leave that open, each of the tail-end's.
type laserSearch struct {
	*Finder
	requests [2]Request
	start    int // the finder's work before this
	best     *routePair
}

func (f *Finder) pairOnOneLaser(working, protecting Request) (routePair, error) {
	s := laserSearch{Finder: f, requests: [2]Request{working, protecting}, start: f.search.work}
	switch err := s.try(working.Lasers); {
	case err != nil:
		return routePair{}, err
	case s.best != nil:
		return *s.best, nil
	case s.exhausted():
		return routePair{}, errPairWork
	}
	return routePair{}, errors.New("no channel is free on both routes of any pair, and one laser must feed them")
}

func (s *laserSearch) exhausted() bool {
	work := s.search.work - s.start
	return work > 4*maxPairWork || work > maxPolishWork && s.best != nil
}

// try considers the pairs that the lasers allow. The error says why there is none,
// even on two frequencies.
func (s *laserSearch) try(lasers Lasers) error {
	working, protecting := s.requests[0], s.requests[1]
	working.Lasers, protecting.Lasers = lasers, lasers
	found, err := s.anyPair(working, protecting)
	if err != nil {
		return err
	}
	s.requests[0].quiet, s.requests[1].quiet = true, true
	cannotImprove := func() bool { return s.best != nil && s.best.metric() <= found.metric() }
	if first, second, ok := OnOneLaser(found[0], found[1], protecting); ok {
		if !cannotImprove() {
			s.best = &routePair{first, second}
		}
		return nil
	}
	end, node := &lasers.Head, working.From
	if *end != (technology.Tuning{}) {
		end, node = &lasers.Tail, working.To
	}
	if *end != (technology.Tuning{}) {
		return nil
	}
	candidates := s.tunings(working, protecting, node)
	var sieve *sieve
	if node == working.From && len(s.converters()) == 0 && !s.leaves(working) {
		atTail := s.tunings(working, protecting, working.To)
		candidates = slices.DeleteFunc(candidates, func(t technology.Tuning) bool { return !slices.Contains(atTail, t) })
		if len(candidates) > 0 && !s.adapts(working.Traffic) && !s.leaves(protecting) {
			sieve = s.newSieve(working, protecting)
		}
	}
	for _, *end = range candidates {
		if cannotImprove() || s.exhausted() {
			break
		}
		if sieve.passes(*end) {
			_ = s.try(lasers) // Risk groups may yet leave no pair.
		}
	}
	return nil
}

// tunings returns those that may be free on two links of an end, lowest first.
func (f *Finder) tunings(working, protecting Request, node gmpls.NodeID) (all []technology.Tuning) {
	at, known := f.graph.Vertex(node)
	if !known {
		return nil
	}
	links, needed := map[technology.Tuning]int{}, 2
	if f.adapts(working.Traffic) { // A new adjacency may be the second.
		needed = 1
	}
	for _, t := range working.Traffic {
		for _, arc := range f.graph.Arcs(at) {
			id := arc.ID
			if arc.Reverse < 0 {
				continue
			} else if node == working.To {
				id = arc.Reverse
			}
			var free technology.Positions
			for _, r := range []Request{working, protecting} {
				free.Unite(f.rooms.table(f.graph, claim{t, r.Priority, r.Use}).of(f.graph, id).free)
			}
			for p := range free.All() {
				links[technology.TuningOf(t, t.Label(p))]++
			}
		}
		for _, c := range slices.Concat(working.Reusable, protecting.Reusable) {
			links[technology.TuningOf(t, c.Label)] = needed
		}
	}
	for tuning, count := range links {
		if count >= needed && tuning != (technology.Tuning{}) {
			all = append(all, tuning)
		}
	}
	slices.SortFunc(all, func(a, b technology.Tuning) int {
		return cmp.Or(cmp.Compare(a.Mode, b.Mode), cmp.Compare(a.Centre, b.Centre))
	})
	return all
}
