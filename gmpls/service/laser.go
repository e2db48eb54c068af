package service

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/route"
)

// A client has one laser. Legs that carry its light at the same time, be it only
// during make-before-break, therefore have the same frequency at each end. Any
// other leg may differ only if the service can be retuned.

// lasers is what a service knows of its clients' lasers.
type lasers struct {
	// tuning is that of the leg which last carried the signal.
	tuning  route.Lasers
	control laserControl
}

// laserControl is what the latest LSP to come up has told of the two ends.
type laserControl uint8

const (
	controlUnknown laserControl = iota
	// controlBoth is for ends that can both tune their client's laser.
	controlBoth
	controlLacking
)

func (l *leg) lasers() route.Lasers { return route.LasersOf(l.traffic, l.route) }

func (o Order) forbidsRetuning() bool { return o.Retune != nil && !*o.Retune }

// retunable reports whether the service may change its frequency.
func (s *service) retunable() bool {
	return s.lasers.control == controlBoth && !s.order.forbidsRetuning()
}

// standbyMayDiffer reports whether a route that is not connected until it is needed
// may have a frequency of its own. A new service hopes so, until an LSP tells.
func (s *service) standbyMayDiffer() bool {
	hopes := s.lasers.control == controlUnknown && !s.wasUp && !s.order.forbidsRetuning()
	return !s.order.Protection.Bridged() && (hopes || s.retunable())
}

// sharingComesFirst is for a standby that is worth more on a channel that others
// have reserved than on the working one.
func (s *service) sharingComesFirst() bool {
	return s.order.Protection == gmpls.SharedMesh && s.standbyMayDiffer()
}

// needsAligning reports whether a lit service may switch between a working route
// and a reserved one on another frequency. The leg that is idle is first signalled
// again on the lit one's, so that the switch is hitless.
func (s *service) needsAligning() bool {
	o, working := s.order, s.working()
	if !o.Protection.Reserved() || s.lasers.control != controlBoth || !working.sound() || !s.standby.established() || s.standby.lasers() == working.lasers() {
		return false
	}
	if s.activated() {
		return s.standbyHasTakenOver() && s.standby.sound() && !s.standby.deleting()
	}
	return o.Command == gmpls.Force || o.Command == gmpls.Manual || s.degraded() || s.mustVacate(working)
}

// awaitsAligning is false once that has proved impossible, if the lasers may be retuned.
func (s *service) awaitsAligning() bool {
	g := goalStandby
	if s.activated() {
		g = goalMove
	}
	return s.needsAligning() && (s.obstacle(g) == "" || !s.retunable())
}

// learnLasers takes in a report on a leg.
func (s *service) learnLasers(report gmpls.LSPReport) {
	if report.State != gmpls.LSPUp {
		return
	}
	if s.lasers.control = controlLacking; report.Tunable {
		s.lasers.control = controlBoth
	}
}

// followLasers keeps the tuning of the leg that has the signal. A service that has
// never been up is tied only to the legs that it has.
func (s *service) followLasers() {
	l, _ := s.presumedCarrier(gmpls.Downstream)
	switch {
	case l.established() && !l.deleting():
		s.lasers.tuning = l.lasers()
	case l == nil && !s.wasUp:
		s.lasers.tuning = route.Lasers{}
	}
}

// recallLasers takes the tuning from a working LSP of before a restart, for a
// service whose record gave none. Even a dead LSP tells it.
func (s *service) recallLasers(request gmpls.LSPRequest) {
	if form := s.formOf(request); form >= 0 && s.lasers.tuning == (route.Lasers{}) && !request.Settings.Secondary {
		s.lasers.tuning = route.LasersOf(s.traffic[form], request.Route)
	}
}

// freedom is how far a new leg may depart from the service's tuning.
type freedom uint8

const (
	mustKeep freedom = iota
	// shouldKeep retunes only if there is no route otherwise.
	shouldKeep
	mayChange
)

func (s *service) freedom(g goal) freedom {
	switch {
	case s.lasers.tuning == route.Lasers{}:
		return mayChange
	case g >= goalStandby && s.needsAligning():
		return mustKeep
	case g == goalStandby && s.sharingComesFirst():
		return mayChange
	case g == goalStandby && s.standbyMayDiffer():
		return shouldKeep
	case g == goalStandby || !s.retunable():
		return mustKeep
	}
	return s.freedomToRetune(g)
}

// freedomToRetune is that of a new working leg of a service that can be retuned.
func (s *service) freedomToRetune(g goal) freedom {
	switch {
	case s.standbyHasTakenOver() && g != goalRestoration: // The new leg waits its turn.
		return shouldKeep
	case g == goalMove || s.lit():
		return mustKeep
	case s.order.Protection.Bridged() && s.standby != nil && (!s.order.Restore || !s.standby.cut() || s.order.Revertive):
		return mustKeep
	case g == goalRestoration && s.order.Revertive || s.standby != nil:
		return shouldKeep
	}
	return mayChange
}

// tuningFor returns the tuning that a new leg is to keep.
func (s *service) tuningFor(g goal) route.Lasers {
	if working := s.working(); working.established() && (g == goalStandby || g == goalMove && !s.activated()) {
		return working.lasers()
	}
	return s.lasers.tuning
}

// mistuned reports whether a trial has come up on a frequency that the lasers
// cannot have: beyond what this node sees, or after an end lost its transponder.
func (s *service) mistuned(trial *leg) bool {
	if s.freedom(s.trialGoal) != mustKeep || s.retunable() && s.trialGoal == goalRestoration {
		return false
	}
	return !s.tuningFor(s.trialGoal).Allow(trial.lasers())
}

func (s *service) refuseMistuned(trial *leg) {
	trial.delete()
	s.giveUp(s.trialGoal, fmt.Sprintf("the network gave %v, and the lasers are on %v", trial.lasers(), s.tuningFor(s.trialGoal)), resting)
}

// offFrequency reports whether a leg needs a frequency that the lasers cannot give
// it. Only an older release, or a change of retune, leaves a service with one.
func (s *service) offFrequency(l *leg) bool {
	return l.established() && (l != s.standby || !s.standbyMayDiffer()) && !s.tuningFor(goalStandby).Allow(l.lasers())
}

// standbyIsUseless reports whether a reserved standby is off frequency. It has no
// light to disturb, so it is replaced, and until then never activated.
func (s *service) standbyIsUseless() bool {
	return s.order.Protection.Reserved() && !s.activated() && s.offFrequency(s.standby)
}

// lasersBarStandby reports whether a reserved standby must not be activated yet.
func (s *service) lasersBarStandby() bool { return s.awaitsAligning() || s.standbyIsUseless() }
