package service

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/internal/dwell"
)

// formerHome is the route that a revertive service gave up in order to be retuned.
// The service moves once that has been usable for the wait-to-restore time, and has
// the new frequency free. To retune it again would interrupt a healthy signal.
type formerHome struct {
	// route has no labels, and is nil unless the service is waiting for it.
	route  []gmpls.Hop
	usable dwell.Timer
	// obstacle is why the service is still away after that time.
	obstacle string
}

// retuneFor gives up the legs that would have to be lit beside a restoration LSP on
// another frequency. Without light their repair could not be seen.
func (s *service) retuneFor(l *leg) {
	restores := s.trialGoal == goalRestoration || s.trialGoal == goalWorking && s.order.Protection.Bridged()
	if !restores || !s.retunable() || s.lasers.tuning.Allow(l.lasers()) {
		return
	}
	s.remember(fmt.Sprintf("retuned to %v", l.lasers()), 0)
	if s.order.Protection.Bridged() {
		s.standby.delete()
	}
	if s.keepsHome(goalRestoration) && s.home.lasers() != l.lasers() {
		if s.formerHome.route == nil {
			s.formerHome.route = withoutLabels(s.home.route)
		}
		s.retiring, s.home = append(s.retiring, s.home), nil
	}
}

func withoutLabels(hops []gmpls.Hop) []gmpls.Hop {
	hops = slices.Clone(hops)
	for i := range hops {
		hops[i].Label, hops[i].UpstreamLabel = "", ""
	}
	return hops
}

// considerReturning stands in for reversion once the working LSP has been given up.
func (s *service) considerReturning() {
	former := &s.formerHome
	if former.route == nil {
		return
	}
	former.obstacle = ""
	settled := s.home.sound() && s.detour == nil
	_, repaired := s.engine.network.Describe(former.route)
	switch waited := former.usable.Passed(settled && repaired, s.order.WaitToRestore); {
	case !s.order.Revertive || settled && (s.home.move || sameLinks(s.home.route, former.route)):
	case !waited:
		s.engine.await(s)
		return
	case !s.fitsFormerHome():
		former.obstacle = fmt.Sprintf("%s does not have %v free, and to retune would interrupt the signal", s.routeName(&leg{route: former.route}), s.lasers.tuning)
		s.engine.await(s)
		return
	default:
		s.home.move = true
	}
	former.usable.Reset()
	former.route = nil
}

// fitsFormerHome reports whether that route has the service's new frequency free.
func (s *service) fitsFormerHome() bool {
	request, _, err := s.routeRequest(goalMove)
	if err == nil {
		request.Priority, request.Lasers = lowestPriority, s.lasers.tuning
		_, err = s.findAlong(request, s.formerHome.route)
	}
	return err == nil
}
