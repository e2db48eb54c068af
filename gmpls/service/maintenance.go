package service

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// followMaintenance keeps the list of what the leg is to leave (RFC 5817).
func (l *leg) followMaintenance(report gmpls.LSPReport) {
	l.leave = slices.DeleteFunc(l.leave, func(at gmpls.LinkEnd) bool { return slices.Contains(report.Stay, at) })
	for _, at := range report.Leave {
		if at.Node == 0 { // An edge node names nothing, and does not tell of the end.
			l.move = true
		} else if !slices.Contains(l.leave, at) {
			l.leave = append(l.leave, at)
		}
	}
	if len(report.Leave)+len(report.Stay) > 0 {
		l.service.lookAgain(goalMove, goalStandby, goalRestoration)
	}
}

// drained reports whether there is a leg, which has been asked to leave its route.
func (l *leg) drained() bool { return l != nil && len(l.leave) > 0 }

// reviewMaintenance looks in the TED once a minute, since a node of another make
// does not tell of the end of its maintenance.
func (s *service) reviewMaintenance() {
	drained := slices.ContainsFunc(s.legs(), (*leg).drained)
	if !s.maintenance.Passed(drained, lastRetry) {
		return
	}
	s.maintenance.Reset()
	s.wake()
	for _, l := range s.legs() {
		if _, usable := s.engine.network.Describe(l.hops()); usable {
			l.leave = nil
		}
	}
}

// mustVacate reports whether a drained leg stays, so that the signal has to be
// switched away from it: it has no other route, or it is kept for reversion.
func (s *service) mustVacate(l *leg) bool {
	g := goalMove
	if l == s.standby {
		g = goalStandby
	}
	return l.drained() && (s.obstacle(g) != "" || l == s.home && s.detour != nil || l == s.standby && s.activated())
}

// keepsHome reports whether a new working leg is only for as long as the fault,
// the degrade or the maintenance lasts.
func (s *service) keepsHome(g goal) bool {
	if !s.order.Revertive || s.home == nil {
		return false
	}
	temporary := s.fleesDegrade() || s.working().drained()
	return g == goalRestoration || temporary && !s.home.move && !s.home.outdated
}
