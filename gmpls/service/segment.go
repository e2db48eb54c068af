package service

import (
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

// nestingGuard is the time that a detour leaves to those nested within it: a
// detection and a switching time, and some to spare.
const nestingGuard = 20 * time.Millisecond

// segment is a detour round the hops from branch up to merge.
type segment struct {
	branch, merge int
	route.Route
}

func (a segment) contains(b segment) bool { return a.branch <= b.branch && b.merge <= a.merge }

// planSegments finds a working route with its detours. Without converters a
// wavelength must be free on all of them, and no two can have one link.
func (s *service) planSegments(request route.Request) (*plan, error) {
	r := resolver{network: s.engine.network}
	var given [][]gmpls.NodeID
	for _, names := range s.order.Segments {
		given = append(given, r.nodes(names))
	}
	if r.err != nil {
		return nil, r.err
	}
	p, err := s.findBetweenSegments(request, given)
	if err != nil {
		return nil, err
	}
	if err = s.addDetours(p, request, given); err == nil || given != nil {
		return p, err
	}
	// The best route may be one that leaves no way round it.
	first, _, pairErr := s.engine.network.FindPair(request, withoutVia(request))
	if pairErr != nil {
		return nil, err
	}
	p = &plan{Route: first}
	return p, s.addDetours(p, request, nil)
}

func withoutVia(request route.Request) route.Request {
	request.Via = nil
	return request
}

// findBetweenSegments finds a working route that passes the ends of the given
// detours, and keeps off the rest of them.
func (s *service) findBetweenSegments(request route.Request, given [][]gmpls.NodeID) (*plan, error) {
	var ends []gmpls.NodeID
	for _, nodes := range given {
		ends = append(ends, nodes[0], nodes[len(nodes)-1])
	}
	for _, node := range slices.Concat(given...) {
		if !slices.Contains(ends, node) {
			request.AvoidNodes = slices.Concat(request.AvoidNodes, []gmpls.NodeID{node})
		}
	}
	p, err := s.find(request)
	if err != nil || len(request.Via) > 0 || !slices.ContainsFunc(ends, func(end gmpls.NodeID) bool { return !slices.Contains(nodesOf(p.Hops), end) }) {
		return p, err
	}
	for _, end := range ends {
		if end != request.From && end != request.To && !slices.Contains(request.Via, end) {
			request.Via = append(request.Via, end)
		}
	}
	return s.find(request)
}

// addDetours tries the best labels, and then the one least likely to be in use.
func (s *service) addDetours(p *plan, request route.Request, given [][]gmpls.NodeID) (err error) {
	labels := slices.Compact(slices.Concat(p.Labels[:min(3, len(p.Labels))], p.Labels[len(p.Labels)-1:]))
	request = withoutVia(request)
	request.Traffic, request.Reusable, request.FromPort, request.ToPort = append(request.Traffic[:0:0], p.Traffic), nil, 0, 0
	for _, l := range s.legs() {
		for _, d := range l.request.Protection.Detours {
			for _, hop := range d.Route {
				request.Reusable = append(request.Reusable, route.Channel{Link: hop.From, Label: l.route[0].Label})
			}
		}
	}
	for _, label := range labels {
		request.Labels = gmpls.LabelSet{label}
		c := cover{service: s, working: p.Route, request: request}
		if err = c.complete(given); err == nil {
			p.Labels, p.fixed, p.detours = request.Labels, true, c.detours()
			return nil
		}
		if !p.Traffic.Continuous() {
			break
		}
	}
	return err
}

// cover is a set of detours for one working route, as it is being built.
type cover struct {
	service  *service
	working  route.Route
	request  route.Request
	segments []segment
}

func (c *cover) complete(given [][]gmpls.NodeID) error {
	for _, nodes := range given {
		if err := c.addGiven(nodes); err != nil {
			return err
		}
	}
	hops := len(c.working.Hops)
	for i := 0; given == nil && i < hops; i++ {
		// A detour round a node also covers the link that leads to it.
		need := segment{branch: i, merge: i + 1}
		if c.service.order.NodeDetours {
			need.merge = min(i+2, hops)
		}
		if !slices.ContainsFunc(c.segments, func(s segment) bool { return s.contains(need) }) && !c.addSmallest(need) {
			return fmt.Errorf("no detour leads round %s", c.service.engine.hopName(c.working.Hops[i]))
		}
	}
	return nil
}

func (c *cover) addGiven(nodes []gmpls.NodeID) error {
	name, along := c.service.engine.network.Name, nodesOf(c.working.Hops)
	branch, merge := nodes[0], nodes[len(nodes)-1]
	s := segment{branch: slices.Index(along, branch), merge: slices.Index(along, merge)}
	if s.branch < 0 || s.merge <= s.branch {
		return fmt.Errorf("the working route does not pass %s and then %s, as a segment needs", name(branch), name(merge))
	}
	var err error
	if s.Route, err = c.find(s, nodes[1:len(nodes)-1], c.segments); err != nil {
		return fmt.Errorf("no detour: %w", err)
	}
	c.segments = append(c.segments, s)
	return nil
}

// addSmallest widens a segment until it has a detour. One that takes in earlier
// segments replaces them, and may have their links.
func (c *cover) addSmallest(need segment) bool {
	hops := len(c.working.Hops)
	for extra := range hops {
		for back := range extra + 1 {
			s := segment{branch: need.branch - back, merge: need.merge + extra - back}
			if s.branch < 0 || s.merge > hops {
				continue
			}
			kept := slices.DeleteFunc(slices.Clone(c.segments), s.contains)
			var err error
			if s.Route, err = c.find(s, nil, kept); err == nil {
				c.segments = append(kept, s) //nolint:gocritic // kept is what remains of c.segments
				return true
			}
		}
	}
	return false
}

func (c *cover) find(s segment, via []gmpls.NodeID, others []segment) (route.Route, error) {
	network, request, hops := c.service.engine.network, c.request, c.working.Hops
	request.From, request.To, request.Via = hops[s.branch].From.Node, hops[s.merge-1].To.Node, via
	protected, _ := network.Describe(hops[s.branch:s.merge])
	request = apartFrom(request, &leg{route: hops[s.branch:s.merge], srlgs: protected.SRLGs})
	for _, hop := range hops {
		request.AvoidLinks = append(request.AvoidLinks, hop.From)
	}
	for _, other := range others {
		for _, hop := range other.Hops {
			if c.working.Traffic.Continuous() {
				request.AvoidLinks = append(request.AvoidLinks, hop.From)
			}
		}
	}
	return network.FindRoute(request)
}

// detours gives each segment its guard time. A fault before the segment reaches
// its end by two ways, at most the longer one's delay apart.
func (c *cover) detours() (detours []gmpls.Detour) {
	var depth func(segment) int
	depth = func(outer segment) (deepest int) {
		for _, inner := range c.segments {
			if outer.contains(inner) && !inner.contains(outer) {
				deepest = max(deepest, 1+depth(inner))
			}
		}
		return deepest
	}
	for _, s := range c.segments {
		protected, _ := c.service.engine.network.Describe(c.working.Hops[s.branch:s.merge])
		guard := max(s.Delay, protected.Delay) + time.Millisecond + time.Duration(depth(s))*nestingGuard
		detours = append(detours, gmpls.Detour{Route: s.Hops, Guard: guard})
	}
	return detours
}
