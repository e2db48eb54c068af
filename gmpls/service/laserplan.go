package service

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

// planTuned is planAt, within what the lasers allow.
func (s *service) planTuned(g goal, request route.Request) (*plan, error) {
	freedom := s.freedom(g)
	if freedom == mayChange {
		return s.planUntuned(g, request)
	}
	tuned := request
	tuned.Lasers = s.tuningFor(g)
	p, err := s.planAt(g, tuned)
	switch {
	case err == nil:
		p.keep(tuned.Lasers)
		return p, nil
	case freedom == shouldKeep:
		return s.planAt(g, request)
	}
	planned := s.planned
	defer func() { s.planned = planned }()
	if _, anyTuning := s.planAt(g, request); anyTuning != nil {
		return nil, anyTuning
	}
	return nil, fmt.Errorf("no route has %v free, and %s", tuned.Lasers, s.whyKeep(g))
}

func (s *service) whyKeep(g goal) string {
	switch {
	case s.order.forbidsRetuning():
		return "retune is false"
	case !s.retunable():
		return "an end cannot tune its client's laser"
	case g == goalMove:
		return "to retune would interrupt the signal"
	}
	return "one laser feeds all the service's routes"
}

// planUntuned gives a new member of a 1:N group the frequency of the group's
// protecting route if it can, or else one with which it can use that route.
func (s *service) planUntuned(g goal, request route.Request) (*plan, error) {
	shared := s.groupStandby()
	if g != goalWorking || s.standby != nil || shared == nil || !shared.traffic.Continuous() {
		return s.planAt(g, request)
	}
	tuned := request
	tuned.Lasers = shared.lasers()
	if p, err := s.planAt(g, tuned); err == nil && (!s.standbyMayDiffer() || s.isAsGood(p, request)) {
		return p, nil
	}
	if !s.standbyMayDiffer() {
		along, err := s.alongGroup(request, shared)
		if err != nil {
			return nil, err
		}
		request.Labels, request.LabelsAtFirst = along.Labels, true
	}
	return s.planAt(g, request)
}

// isAsGood reports whether no working route on another frequency beats the plan.
func (s *service) isAsGood(p *plan, request route.Request) bool {
	best, err := s.planAt(goalWorking, request)
	return err != nil || sameLinks(best.Hops, p.Hops)
}

// alongGroup finds a channel on the protecting route of the group, for a member
// whose lasers cannot have that of the others.
func (s *service) alongGroup(request route.Request, shared *leg) (*plan, error) {
	request.Reusable = slices.Clip(request.Reusable)
	for _, other := range s.engine.groups[s.order.Group] {
		if l := other.standby; l != nil && !l.deleting() {
			request.Reusable = route.AppendChannels(request.Reusable, l.route, "")
		}
	}
	p, err := s.findAlong(request, shared.asked())
	if err != nil {
		return nil, fmt.Errorf("the protecting route of group %q has no channel for the service: %w", s.order.Group, err)
	}
	return p, nil
}

// joinGroup is the standby of a member whose frequency is not the group's.
func (s *service) joinGroup(request route.Request, shared *leg) (*plan, error) {
	if s.freedom(goalStandby) != mustKeep {
		return nil, fmt.Errorf("the protecting route of group %q has another frequency", s.order.Group)
	}
	return s.alongGroup(apartFrom(request, s.working()), shared)
}

// keep ties the plan to a tuning. Its hops are labelled, or a converter might
// change the wavelength where the TED is stale.
func (p *plan) keep(lasers route.Lasers) {
	p.Route = p.TunedTo(lasers)
	p.labelled = true
}

// findPair finds a working route and its standby on one frequency, so that a
// switch between them needs no retuning. Failing that, the two may differ.
func (s *service) findPair(g goal, working, protecting route.Request) (*plan, error) {
	if s.sharingComesFirst() {
		return s.findPairOn(g, working, protecting, false)
	}
	protecting.Lasers = working.Lasers
	p, err := s.findPairOn(g, working, protecting, true)
	if err != nil && s.standbyMayDiffer() && s.traffic[0].Continuous() {
		protecting.Lasers = route.Lasers{}
		return s.findPairOn(g, working, protecting, false)
	}
	return p, err
}

// partnerOf finds the best standby for a working route, and narrows the labels of
// that route to those which the two have in common.
func (s *service) partnerOf(p *plan, protecting route.Request, oneLaser bool) (*plan, bool) {
	protecting = apartFrom(protecting, &leg{route: p.Hops, srlgs: p.SRLGs})
	if oneLaser && p.Hops[0].Label != "" {
		protecting.Lasers = route.LasersOf(p.Traffic, p.Hops)
	} else if oneLaser && p.Traffic.Continuous() {
		protecting.Labels, protecting.LabelsAtFirst = p.Labels, false
	}
	second, err := s.find(protecting)
	if err != nil || !oneLaser {
		return second, err == nil
	}
	var ok bool
	p.Route, second.Route, ok = route.OnOneLaser(p.Route, second.Route, protecting)
	return second, ok
}

// plannedFor returns the planned standby, if it suits the lasers.
func plannedFor(planned *plan, lasers route.Lasers) *plan {
	if planned == nil || lasers == (route.Lasers{}) {
		return planned
	}
	tuned := *planned
	if tuned.Route = planned.TunedTo(lasers); len(tuned.Labels) == 0 {
		return nil
	}
	return &tuned
}

// preplanLasers returns the tuning that a route planned in advance must have.
func (s *service) preplanLasers() route.Lasers {
	if s.retunable() {
		return route.Lasers{}
	}
	return s.lasers.tuning
}

// reusableAfterRepair returns the channels of a leg on links that it has a fault for.
// Where the TED shows such a link in service, the fault is over, and another
// frequency would only cost the signal.
func (s *service) reusableAfterRepair(g goal, l *leg) (hops []gmpls.Hop) {
	if g != goalRestoration || l != s.working() || !s.search(g).secondLook {
		return nil
	}
	for _, hop := range l.route {
		if l.traffic.Continuous() && slices.ContainsFunc(l.report.Faults, func(f gmpls.Fault) bool { return !unlocalised(f) && !f.Spared && f.On(hop) }) {
			hops = append(hops, hop)
		}
	}
	return hops
}
