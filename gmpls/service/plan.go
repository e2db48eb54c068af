package service

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

const lowestPriority gmpls.Priority = gmpls.Priorities - 1

// plan is a route that is ready to be signalled.
type plan struct {
	route.Route
	// spare is the priority at which it was found. At 7 it preempts nothing.
	spare gmpls.Priority
	// preempts is the number of priorities that the half of a pair may need.
	preempts gmpls.Priority
	// avoid is all that its search avoided, if other nodes are to go on with that.
	avoid gmpls.Exclusions
	// cover is how its detours were found.
	cover gmpls.Cover
	// lax is set if it does without the nodes of via, and bare without span protection.
	lax, bare bool
	// fixed is set if only the first of the labels will do.
	fixed bool
	// labelled is set if no node may change the label.
	labelled bool
}

// plan finds a route for the goal: a free one if there is any, and else one
// that preempts the lowest priorities that it can. Extra traffic never does.
func (s *service) plan(g goal) (*plan, error) {
	request, avoid, err := s.routeRequest(g)
	if err != nil {
		return nil, err
	}
	var first error
	for request.Priority = lowestPriority; ; request.Priority-- {
		p, err := s.planTuned(g, request)
		if err == nil {
			p.spare, p.fixed = min(request.Priority, lowestPriority-p.preempts), p.fixed || len(p.Detours) > 0
			if !p.Open() {
				p.avoid = avoid
			} else if s.mayPreemptUnseen() {
				p.spare = s.setupPriority() // Whoever finds the rest looks for a free route first.
			}
			return p, nil
		}
		if first == nil {
			first, request.Known = err, s.lowerRoutes()
		}
		if request.Priority <= s.setupPriority() || s.order.ExtraTraffic {
			return nil, first
		}
	}
}

// mayPreemptUnseen reports whether the nodes that complete a route may preempt for
// it. A new service that has once failed to get its pair there cannot tell whether
// it ever will, and must not take another's light at each retry.
func (s *service) mayPreemptUnseen() bool {
	return !s.engine.client && !s.order.ExtraTraffic && (s.wasUp || !s.lackedStandby)
}

// lowerRoutes returns those of this head-end's LSPs that the service may preempt.
func (s *service) lowerRoutes() (routes [][]gmpls.Hop) {
	for _, l := range s.engine.legs { // Their order does not matter to routing.
		if l.request.HoldPriority > s.order.SetupPriority {
			routes = append(routes, l.route)
		}
	}
	return routes
}

// planAt prefers an unprotected route to none, or to many more refusals, for a
// service that has lost its LSP.
func (s *service) planAt(g goal, request route.Request) (*plan, error) {
	p, err := s.planAsOrdered(g, request)
	if err == nil && !s.isOftenRefused() || g != goalWorking || !s.wasUp || s.lit() || s.standby.sound() {
		return p, err
	}
	if s.order.Restore {
		return s.planRestorationFor(request)
	} else if s.order.hasStandby() {
		return s.find(request)
	}
	return nil, err
}

// isOftenRefused is for a service that may be restored, and whose detours are
// refused for something that the TED does not show.
func (s *service) isOftenRefused() bool {
	return s.order.Restore && s.order.Protection == gmpls.Segment &&
		slices.ContainsFunc(s.searches[:goalStandby], func(q *search) bool { return q != nil && q.trials >= maxTrials/4 })
}

func (s *service) planAsOrdered(g goal, request route.Request) (*plan, error) {
	switch {
	case g == goalStandby:
		return s.planStandby(request)
	case g == goalRestoration:
		return s.planRestoration(request)
	case s.order.hasStandby():
		return s.planProtected(g, request)
	case s.order.Preplanned:
		if p, err := s.planPair(g, request); err == nil {
			return p, nil
		}
	}
	return s.find(request)
}

// find also keeps clear, if it can, of the services that asked to be diverse
// from this one. Otherwise it is they that must move.
func (s *service) find(request route.Request) (*plan, error) {
	if others := s.considerateOf(); len(others) > 0 {
		if found, err := s.engine.network.FindRoute(apartFrom(request, others...)); err == nil {
			return &plan{Route: found, avoid: request.Exclusions(), cover: request.Cover}, nil
		}
	}
	found, err := s.engine.network.FindRoute(request)
	return &plan{Route: found, avoid: request.Exclusions(), cover: request.Cover}, err
}

// planProtected finds a working route that has, or can have, a standby.
func (s *service) planProtected(g goal, request route.Request) (*plan, error) {
	if shared := s.groupStandby(); shared != nil && s.standby == nil && s.avoids(shared) {
		return nil, fmt.Errorf("the protecting route of group %q does not meet the service's avoid or standby-via", s.order.Group)
	}
	if standby := s.anyStandby(); standby != nil {
		request := apartFrom(request, standby)
		if others := s.groupWorking(); len(others) > 0 { // One cut should hit one member.
			if p, err := s.find(apartFrom(request, others...)); err == nil {
				return p, nil
			}
		}
		p, err := s.find(request)
		if err == nil || g != goalMove || s.order.Protection == gmpls.OneForN || s.activated() {
			return p, err
		}
	}
	return s.planPair(g, request)
}

// planPair returns a working route, and keeps the other of the pair as planned.
func (s *service) planPair(g goal, request route.Request) (*plan, error) {
	protecting, _, err := s.routeRequest(goalStandby)
	if err != nil {
		return nil, err
	}
	protecting = s.asStandby(protecting)
	protecting.Priority = request.Priority
	return s.findPair(g, request, protecting)
}

// findPairOn is told whether one laser must be able to feed both routes.
func (s *service) findPairOn(g goal, request, protecting route.Request, oneLaser bool) (*plan, error) {
	if !s.order.Protection.Bridged() && !s.search(g).needsPair {
		// A shared or planned route costs little, so the working one should be the best.
		if p, err := s.find(request); err == nil {
			if second, ok := s.partnerOf(p, protecting, oneLaser); ok {
				s.planned, second.preempts = second, lowestPriority-request.Priority
				return p, nil
			}
		}
	}
	request.OneLaser = oneLaser
	first, second, err := s.engine.network.FindPair(request, protecting)
	if err != nil {
		return nil, err
	}
	s.planned = &plan{Route: second, preempts: lowestPriority - request.Priority}
	return &plan{Route: first, avoid: request.Exclusions()}, nil
}

// avoids reports whether the order rules out a leg's route.
func (s *service) avoids(l *leg) bool {
	request, avoid, _ := s.routeRequest(goalStandby)
	return slices.ContainsFunc(request.Via, func(node gmpls.NodeID) bool { return !slices.Contains(route.Nodes(l.route), node) }) ||
		slices.ContainsFunc(avoid.SRLGs, func(srlg gmpls.SRLG) bool { return slices.Contains(l.srlgs, srlg) }) ||
		slices.ContainsFunc(l.route, func(hop gmpls.Hop) bool {
			return slices.ContainsFunc(avoid.Links, hop.Has) || slices.Contains(avoid.Nodes, hop.To.Node)
		})
}

// anyStandby returns the service's protecting LSP, or else that of its group.
func (s *service) anyStandby() *leg {
	if s.standby != nil && !s.standby.deleting() {
		return s.standby
	}
	return s.groupStandby()
}

func (s *service) groupStandby() *leg {
	for _, other := range s.engine.groups[s.order.Group] {
		l := other.standby
		if other.trial != nil && other.trialGoal == goalStandby {
			l = other.trial
		}
		if other != s && l != nil && !l.deleting() && !l.move && !l.drained() && (!l.cut() || !s.order.Restore) {
			return l
		}
	}
	return nil
}

func (s *service) groupWorking() (legs []*leg) {
	for _, other := range s.engine.groups[s.order.Group] {
		if l := other.working(); other != s && l != nil {
			legs = append(legs, l)
		}
	}
	return legs
}

// asStandby lets a shared mesh route use what others have reserved. That of a 1:N group
// shares with no other group.
func (s *service) asStandby(request route.Request) route.Request {
	if s.order.Protection == gmpls.SharedMesh {
		request.Use, request.Taken = route.Secondary, nil
	}
	return request
}

func (s *service) planStandby(request route.Request) (*plan, error) {
	working, planned := s.working(), plannedFor(s.planned, request.Lasers)
	s.planned = nil
	if shared := s.groupStandby(); shared != nil {
		if shared.overlaps(working) || s.avoids(shared) || s.search(goalStandby).refusal != "" {
			return nil, fmt.Errorf("the protecting route of group %q cannot protect this working route", s.order.Group)
		}
		if !request.Lasers.Allow(shared.lasers()) {
			return s.joinGroup(request, shared)
		}
		hops := shared.asked()
		found := route.Route{Hops: hops, Traffic: shared.traffic, Labels: gmpls.LabelSet{hops[0].Label}, Delay: shared.delay, SRLGs: shared.srlgs}
		return &plan{Route: found, fixed: true, avoid: apartFrom(request, working).Exclusions()}, nil
	}
	if planned != nil && !planned.Open() && request.Priority == lowestPriority && !working.overlaps(&leg{route: planned.Hops, srlgs: planned.SRLGs}) {
		return planned, nil
	}
	p, err := s.find(apartFrom(s.asStandby(request), working))
	if err != nil {
		return nil, fmt.Errorf("no protecting route: %w", err)
	}
	return p, nil
}

// planRestoration keeps clear of the whole route, if it can, after a fault that
// may be anywhere on it.
func (s *service) planRestoration(request route.Request) (*plan, error) {
	if working := s.working(); slices.ContainsFunc(working.report.Faults, unlocalised) {
		if p, err := s.planRestorationFor(apartFrom(request, working)); err == nil {
			return p, nil
		}
	}
	return s.planRestorationFor(request)
}

func (s *service) planRestorationFor(request route.Request) (*plan, error) {
	switch {
	case s.prefersLateLabels():
		request.Priority = lowestPriority
		return s.findAlong(request, s.standby.route)
	case s.order.Preplanned && s.planned != nil:
		if p, err := s.findAlong(request, s.planned.Hops); err == nil {
			return p, nil
		}
	case s.order.Protection.Bridged() && s.standby.sound():
		request = apartFrom(request, s.standby)
	case s.order.Protection == gmpls.Segment || s.order.Protection == gmpls.Span:
		if p, err := s.find(request); err == nil && !s.isOftenRefused() {
			return p, nil
		}
		request.Cover, request.Segments, request.Protection = 0, nil, 0
	}
	p, err := s.find(request)
	if err != nil && len(request.Via) > 0 && !s.lit() { // Any way is better than none.
		request.Via = nil
		p, err = s.find(request)
		p.lax = true
	}
	p.bare = s.order.Protection == gmpls.Span
	return p, err
}

// findAlong finds labels on a route that is already known.
func (s *service) findAlong(request route.Request, hops []gmpls.Hop) (*plan, error) {
	nodes := route.Nodes(hops)
	request.Via = nodes[1 : len(nodes)-1]
	p, err := s.find(request)
	if err == nil && len(p.Hops) != len(hops) {
		return nil, errors.New("the route planned in advance has no room")
	}
	return p, err
}

// preplan computes the route that a restoration will try first.
func (s *service) preplan() {
	working := s.working()
	if !s.order.Preplanned || !working.sound() {
		return
	}
	if p := s.planned; p != nil && !working.overlaps(&leg{route: p.Hops, srlgs: p.SRLGs}) {
		if _, usable := s.engine.network.Describe(p.Hops); usable || p.Open() {
			return
		}
	}
	s.planned = nil
	if request, _, err := s.routeRequest(goalStandby); err == nil {
		request.Priority, request.Lasers = lowestPriority, s.preplanLasers()
		if p, err := s.find(apartFrom(request, working)); err == nil {
			s.planned = p
		}
	}
	s.endSearch(goalStandby)
}

// apartFrom keeps a request off the links, risks and transit nodes of the legs.
func apartFrom(request route.Request, legs ...*leg) route.Request {
	for _, l := range legs {
		request = request.ApartFrom(l.route, l.srlgs)
	}
	return request
}
