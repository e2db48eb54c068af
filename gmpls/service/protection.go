package service

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

func (s *service) directions() []gmpls.Direction {
	if s.order.OneWay {
		return []gmpls.Direction{gmpls.Downstream}
	}
	return []gmpls.Direction{gmpls.Downstream, gmpls.Upstream}
}

// faulty reports whether the working route has a fault that calls for recovery.
func (s *service) faulty() bool {
	working := s.working()
	return s.wasUp && s.order.Admin == "" && (working == nil || len(working.report.Faults) > 0)
}

// degraded reports whether the working route has had errors for the hold-off time.
func (s *service) degraded() bool {
	return s.degradeHoldOff.Passed(s.order.Admin == "" && s.working().degraded(), s.order.HoldOff)
}

// activated reports whether a secondary LSP has been called into use.
func (s *service) activated() bool {
	return s.order.Protection.Reserved() && s.standby != nil && !s.standby.request.Settings.Secondary
}

// steerStandby activates a secondary LSP and gives it up again, by the ranks of
// RFC 4427 §4.13. The selectors of the other schemes do that for themselves.
func (s *service) steerStandby(failed bool) {
	standby, working, command := s.standby, s.working(), s.order.Command
	if !s.order.Protection.Reserved() || standby == nil || standby.deleting() || !s.wasUp {
		s.waitToLeave.Reset()
		return
	}
	if s.activated() {
		s.considerLeavingStandby(failed)
		return
	}
	if s.lasersBarStandby() {
		return
	}
	needed := failed && !s.prefersLateLabels() || command == gmpls.Force
	wished := (s.degraded() || command == gmpls.Manual || s.mustVacate(working)) && !standby.degraded() && !standby.drained() && !standby.report.Busy
	if (needed || wished) && command != gmpls.Lockout && standby.mature() && (s.trial == nil || s.trialGoal != goalRestoration) {
		s.onlyCommanded = true
		standby.modify(func(settings *gmpls.LSPSettings) {
			settings.Secondary, settings.TakesOver = false, !working.sound()
			s.applySettings(settings, true)
		})
		s.wake()
	}
}

// belongsBack reports whether a service on its standby should be on its working route.
func (s *service) belongsBack() bool {
	standby, working, command := s.standby, s.working(), s.order.Command
	clean := working.sound() && working.vouchedFor() && !working.degraded() && !working.drained()
	s.onlyCommanded = s.onlyCommanded && clean
	mended := s.order.Revertive && command == "" && clean
	waited := s.waitToLeave.Passed(mended, s.order.WaitToRestore) || mended && s.onlyCommanded
	worse := working.sound() && standby.cut() || clean && (standby.degraded() || standby.drained())
	return command == gmpls.Lockout || command != gmpls.Force && worse || waited && working.mature()
}

func (s *service) considerLeavingStandby(failed bool) {
	switch standby, working := s.standby, s.working(); {
	case s.belongsBack() && !s.awaitsAligning():
		// Its deletion rolls both ends back, and a new one is then reserved.
		standby.delete()
	case !standby.request.Settings.TakesOver && (failed || standby.mature()):
		// A commanded switch is bridged first, and rolled once the light is there.
		standby.modify(func(settings *gmpls.LSPSettings) { settings.TakesOver = true })
	case standby.request.Settings.TakesOver && !s.standbyHasTakenOver() && standby.sound() && working.failed():
		working.delete() // It is the newer, and so keeps the client ports.
	}
}

// prefersLateLabels reports whether to look for unshared labels along the
// protecting route before the reserved ones are used (RFC 4427 §6.4).
func (s *service) prefersLateLabels() bool {
	q := s.searches[goalRestoration]
	return s.order.LateLabels && s.detour == nil && s.home != nil && s.standby.sound() && !s.activated() && (q == nil || !q.gaveUp)
}

// carrier returns the leg on which the signal arrives in a direction, as far as
// the head-end knows, and whether it does arrive.
func (s *service) carrier(direction gmpls.Direction) (l *leg, lit bool) {
	l, lit = s.presumedCarrier(direction)
	if lit && l == s.detour && l.deleting() { // The receivers no longer watch it.
		lit = !s.home.report.Dark[direction]
	}
	return l, lit && !l.report.Dark[direction]
}

// presumedCarrier goes by the faults alone.
func (s *service) presumedCarrier(direction gmpls.Direction) (l *leg, lit bool) {
	l = s.working()
	switch scheme := s.order.Protection; {
	case scheme.Bridged():
		l = s.selected(direction)
	case s.standbyHasTakenOver():
		l = s.standby
	case s.trial != nil && s.trial.request.Settings.TakesOver && s.trialGoal != goalStandby:
		return l, false // Its merge points have left the old route already.
	case scheme == gmpls.Segment && l != nil && s.holdOff.Passed(s.faulty(), s.order.HoldOff):
		return l, l.established() && l.litThroughDetours(direction)
	case scheme == gmpls.Segment && l != nil && s.order.Command == gmpls.Force:
		return l, l.established() && l.litThroughDetours(direction)
	}
	return l, l.established() && !l.cutAnywhere(l.route, direction)
}

// selected returns the leg of a 1+1 service that the receiving end takes.
func (s *service) selected(direction gmpls.Direction) *leg {
	l := s.working()
	for _, other := range slices.Concat(s.legs(), s.retiring) {
		if other.report.Selected[direction] && (l == nil || !l.report.Selected[direction] || l.report.Dark[direction] || l.cutAnywhere(l.route, direction)) {
			l = other
		}
	}
	if l != nil && l == s.home && s.detour != nil && l.lastHop(direction) == s.detour.lastHop(direction) {
		return s.detour // The two arrive as one, and it is the detour that feeds them.
	}
	for _, other := range s.legs() { // So may a restoration and the other leg that has failed.
		if l != nil && l.cutAnywhere(l.route, direction) && other.sound() && l.lastHop(direction) == other.lastHop(direction) {
			return other
		}
	}
	return l
}

func (l *leg) lastHop(direction gmpls.Direction) gmpls.Hop {
	if direction == gmpls.Upstream {
		return l.route[0]
	}
	return l.route[len(l.route)-1]
}

// standbyHasTakenOver reports whether an activated standby has the client
// ports, which go to the newest leg that takes over.
func (s *service) standbyHasTakenOver() bool {
	l := s.working()
	return s.activated() && s.standby.request.Settings.TakesOver &&
		(l == nil || !l.request.Settings.TakesOver || l.age() < s.standby.age())
}

// lit reports whether the signal arrives in every direction.
func (s *service) lit() bool {
	return !slices.ContainsFunc(s.directions(), func(direction gmpls.Direction) bool {
		_, lit := s.carrier(direction)
		return !lit
	})
}

// litThroughDetours follows the signal from node to node, as the selectors at
// the ends of the detours will have passed it.
func (l *leg) litThroughDetours(direction gmpls.Direction) bool {
	nodes, hops := route.Nodes(l.route), slices.Clone(l.route)
	if direction == gmpls.Upstream {
		slices.Reverse(nodes)
		slices.Reverse(hops)
	}
	command := l.service.order.Command
	lit := map[gmpls.NodeID]bool{nodes[0]: true}
	for i, node := range nodes[1:] {
		direct, detoured, selects := lit[nodes[i]] && !l.cuts(hops[i], direction), false, false
		for _, d := range l.detours() {
			from, to := d.Route[0].From.Node, d.Route[len(d.Route)-1].To.Node
			if direction == gmpls.Upstream {
				from, to = to, from
			}
			if to == node && command != gmpls.Lockout {
				selects, detoured = true, detoured || lit[from] && !l.cutAnywhere(d.Route, direction)
			}
		}
		lit[node] = detoured || direct && (!selects || command != gmpls.Force)
	}
	return lit[nodes[len(nodes)-1]]
}

// forcedOntoFault reports whether a healthy route would be dark all the same,
// since the command keeps its selectors on a detour that has failed.
func (l *leg) forcedOntoFault() bool {
	s := l.service
	return s.order.Protection == gmpls.Segment && s.order.Command == gmpls.Force &&
		slices.ContainsFunc(s.directions(), func(direction gmpls.Direction) bool { return !l.litThroughDetours(direction) })
}

// unprotected reports whether the service has asked for protection, and one
// more fault could now cost its signal.
func (s *service) unprotected() bool {
	working := s.working()
	switch {
	case s.order.Protection == gmpls.Span:
		return !working.sound() || s.offProtectedSpans()
	case !s.order.switches() || s.order.Class == RC3:
		return false
	case s.order.Command == gmpls.Lockout || s.order.Command == gmpls.Force || !working.sound():
		return true
	case s.order.hasStandby():
		return !s.standby.sound() || s.standby.overlaps(working) || s.offFrequency(s.standby)
	}
	return working.request.Protection.Cover == 0 || working.report.LostDetours > 0 || len(working.report.Faults) > 0
}

// offProtectedSpans reports whether a link of the working route has no spare.
func (s *service) offProtectedSpans() bool {
	known, _ := s.engine.network.Describe(s.working().route)
	return !known.SpanProtected
}

// owesProtection reports whether a service that may take a new route needs one
// to be protected again. The recovery of a class stays inside its area.
func (s *service) owesProtection() bool {
	working := s.working()
	switch {
	case !s.order.Restore || s.order.Class != "" || s.order.Admin != "" || s.detour != nil || !working.established():
		return false
	case s.order.Protection == gmpls.Span:
		return working.sound() && s.offProtectedSpans()
	case s.order.Protection == gmpls.Segment:
		return working.sound() && (working.request.Protection.Cover == 0 || len(working.report.Faults) > 0)
	}
	return !s.order.Revertive && s.activated() && s.standby.sound() && working.failed()
}
