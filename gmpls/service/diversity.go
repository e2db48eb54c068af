package service

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/ted/route"
)

// keepDiverse holds a request off the routes of the service's partner. A partner
// that is dark binds it only by the route that it is setting up, since diversity
// from a dead route is not worth a second dark service.
func (s *service) keepDiverse(request route.Request) (route.Request, error) {
	switch partner := s.engine.services[s.order.DiverseFrom]; {
	case s.order.DiverseFrom == "", partner == nil && s.wasUp: // It has been deleted.
		return request, nil
	case partner == nil:
		return request, fmt.Errorf("there is no service %q for it to be diverse from", s.order.DiverseFrom)
	case partner.state == Down:
		return apartFrom(request, present(partner.trial)...), nil
	default:
		return apartFrom(request, present(append(partner.legs(), partner.trial)...)...), nil
	}
}

// considerateOf returns the routes that the service leaves alone if it can: all
// that its partner and its dependants have, or had before they lost their LSPs.
// Each is then likely to find a route again, as it did before.
func (s *service) considerateOf() (legs []*leg) {
	others := slices.Clip(s.engine.dependants[s.order.Name])
	if partner := s.engine.services[s.order.DiverseFrom]; partner != nil && (partner.state == Down || partner.working() == nil) {
		others = append(others, partner)
	}
	for _, other := range others {
		if legs = append(append(legs, other.legs()...), other.trial); other.working() == nil {
			legs = append(legs, other.former)
		}
	}
	return present(legs...)
}

// present leaves out the nil ones.
func present[T leg | service](all ...*T) []*T {
	return slices.DeleteFunc(all, func(one *T) bool { return one == nil })
}

// checkDiversity has the services that must be diverse from this one look at its
// new route, or at its having none.
func (e *Engine) checkDiversity(s *service) {
	for _, other := range e.dependants[s.order.Name] {
		for _, l := range other.legs() {
			l.move = l.move || !s.closed && s.lit() && slices.ContainsFunc(s.legs(), l.overlaps)
		}
		other.lookAgain(goalWorking, goalRestoration, goalStandby, goalMove)
		other.wake()
	}
}
