package service

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// goal is a reason to look for a route. The first are the most urgent.
type goal uint8

const (
	// goalWorking is for a service that has no working route.
	goalWorking goal = iota
	// goalRestoration is for one whose working route has failed.
	goalRestoration
	// goalStandby is for a protecting route, or a better one.
	goalStandby
	// goalMove is for a better working route than one which still works.
	goalMove
	goals
)

// wants says which goals the service has. Failed is set once a fault on the
// working route has outlasted the hold-off.
func (s *service) wants(failed bool) (wanted [goals]bool) {
	working := s.working()
	standbyFailed := s.standbyHoldOff.Passed(s.standby != nil && s.standby.cut() && s.order.Admin == "", s.order.HoldOff)
	escalated := s.escalation.Passed(failed && s.order.Class == RC3 && !s.lit(), areaPatience+2*s.signallingTime)
	exposed := s.exposure.Passed(s.owesProtection(), s.order.HoldOff)
	if s.withdrawn {
		return wanted
	}
	wanted[goalWorking] = working == nil && !s.mayYetBeFound()
	wanted[goalRestoration] = failed && working != nil && s.needsRestoration() && (escalated || s.order.Class != RC3)
	wanted[goalStandby] = s.order.hasStandby() && working != nil && s.needsStandby(standbyFailed)
	wanted[goalMove] = s.needsMove(exposed)
	return wanted
}

// needsMove is told whether the service has owed its protection for the hold-off.
func (s *service) needsMove(exposed bool) bool {
	working := s.working()
	if !working.established() || working.deleting() || len(s.retiring) > 0 || s.order.Provides == gmpls.Stitching {
		return false
	}
	return exposed || s.activated() && s.needsAligning() || working.sound() && (s.home.move || s.home.outdated || working.move || working.outdated || working.drained() || s.fleesDegrade())
}

func (s *service) fleesDegrade() bool { return s.degraded() && s.order.Restore && !s.order.switches() }

func (s *service) needsRestoration() bool {
	switch scheme := s.order.Protection; {
	case s.prefersLateLabels() && s.order.Command != gmpls.Lockout:
		return true
	case !s.order.Restore || s.detour != nil && s.home.sound():
		return false
	case scheme == gmpls.Segment: // A detour that is yet to be recovered may have the signal.
		return !s.lit() && (s.working().vouchedFor() || s.working().report.LostDetours == 0)
	case scheme.Reserved() && s.order.Command != gmpls.Lockout:
		return s.standby == nil || s.standby.failed() || s.standbyIsUseless()
	}
	return s.working().failed()
}

func (s *service) needsStandby(failed bool) bool {
	standby, working := s.standby, s.working()
	switch {
	case standby == nil:
		return !working.deleting()
	case standby.deleting() || s.activated() || !standby.established() || len(s.retiring) > 0:
		return false
	case s.needsAligning() || s.standbyIsUseless():
		return true
	case s.order.Protection.Reserved() && !sameLinks(standby.request.Protection.Primary, working.route):
		return true // The nodes decided whom it may share with by the old route.
	}
	return failed && s.order.Restore || standby.move || standby.outdated || standby.drained() || working.sound() && standby.overlaps(working)
}

// pursue signals a trial for the most urgent goal that is not at rest.
func (s *service) pursue(wanted [goals]bool) {
	if s.trial != nil && s.trialGoal >= goalStandby && (wanted[goalWorking] || wanted[goalRestoration]) &&
		s.search(goalWorking).phase != resting && s.search(goalRestoration).phase == searching {
		s.trial.delete()
		s.trial = nil
	}
	for g := range goals {
		switch {
		case !wanted[g] && s.wasUp && (s.trial == nil || s.trialGoal != g):
			s.endSearch(g)
		case wanted[g] && s.trial == nil && s.search(g).phase == searching:
			s.try(g)
		}
	}
	s.preplan()
}

// try signals the best route that the goal's search has not ruled out.
func (s *service) try(g goal) {
	q := s.search(g)
	if len(s.legs()) == 0 && s.liveLegs > 0 {
		return // An earlier tunnel may yet have the client ports.
	}
	if q.trials >= maxTrials {
		s.giveUp(g, fmt.Sprintf("%d routes were refused, the last %s", q.trials, q.refusal), resting)
		return
	}
	p, err := s.plan(g)
	switch {
	case err == nil && s.alreadyOn(g, p):
		s.endSearch(g)
		return
	case err == nil:
		err = s.signal(g, p)
	}
	s.engine.crowded = s.engine.crowded || err != nil && len(s.engine.trials) > 0
	switch refusal := s.lastRefusal(g); {
	case err == nil:
		q.trials++
	case refusal != "" && !q.lax && len(s.order.Via) > 0 && s.order.Restore && s.wasUp && g <= goalRestoration && !s.lit():
		q.lessons = lessons{lax: true} // What refused those routes need not refuse others.
		s.try(g)
	case refusal != "":
		s.giveUp(g, refusal+"; there is no other route", waiting)
	default:
		s.giveUp(g, err.Error(), waiting)
	}
}

// lastRefusal also counts, for a pair, one of its protecting half.
func (s *service) lastRefusal(g goal) string {
	if q := s.searches[goalStandby]; g == goalWorking && q != nil && q.refusal != "" {
		return "for the protecting route, " + q.refusal
	}
	return s.search(g).refusal
}

// alreadyOn ends the wish to move of a leg for which nothing better was found.
func (s *service) alreadyOn(g goal, p *plan) bool {
	l := s.working()
	if g == goalStandby {
		l = s.standby
	}
	if g < goalStandby || l == nil || !l.move || l.outdated || l.drained() || s.offFrequency(l) || s.needsAligning() || s.owesProtection() || p.Open() || !sameLinks(l.route, p.Hops) ||
		g == goalMove && s.detour != nil {
		return false
	}
	l.move = false
	s.wake()
	return true
}

// leaveTrap has the next working route do without one of the links that other
// nodes chose for this one, since it may be those that leave no standby.
func (s *service) leaveTrap() bool {
	if s.home == nil || !slices.ContainsFunc(s.home.request.Route, gmpls.Hop.Open) {
		return false
	}
	q := s.search(goalWorking)
	chosen := slices.DeleteFunc(slices.Clone(s.home.route), func(hop gmpls.Hop) bool {
		return hop.Open() || slices.ContainsFunc(s.home.request.Route, func(own gmpls.Hop) bool { return own.From == hop.From })
	})
	if len(chosen) == 0 || q.traps >= len(chosen) {
		return false
	}
	q.trap, q.traps = chosen[q.traps].From, q.traps+1
	s.endSearch(goalStandby)
	return true
}

// giveUp suspends a search. A new service is never left silently unprotected:
// without its standby it gives up its working route too, and looks for a pair.
func (s *service) giveUp(g goal, obstacle string, then phase) {
	if g == goalStandby && !s.wasUp {
		if s.leaveTrap() {
			then = waiting
		}
		s.deleteLegs()
		s.lackedStandby = true
		s.home, s.fromPort, s.toPort = nil, 0, 0
		// The protecting route of a group is given, so no other pair can be had.
		if q := s.search(goalWorking); then == waiting && s.groupStandby() == nil {
			q.needsPair, q.refusal = true, cmp.Or(q.refusal, obstacle)
			s.wake()
			return
		}
		then = resting
		g = goalWorking
	}
	s.rest(g, obstacle)
	if then == waiting && s.retries() {
		s.search(g).phase = waiting
		s.engine.await(s)
	}
	if q := s.search(g); g == goalRestoration && q.phase == waiting && !q.secondLook {
		q.secondLook = true
		s.engine.TopologyChanged()
	}
	if g == goalRestoration && s.order.LateLabels || g >= goalStandby && s.needsAligning() {
		s.wake() // to fall back on the labels that are reserved
	}
}
