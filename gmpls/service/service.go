package service

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/internal/dwell"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// service is one order and the LSPs that serve it. Every input only records a
// fact and wakes it; step then decides what to do from the facts as they stand.
type service struct {
	engine *Engine
	// given is the order as it came, and order has its class spelled out.
	given, order Order
	// note is the order as its LSPs carry it.
	note string
	// revision is the order's. LSPs of this name that are older than deletedAt
	// belong to a service that was deleted.
	revision, deletedAt revision
	traffic             []technology.Traffic

	// home is the service's own route. A revertive service keeps it through a
	// fault, and meanwhile runs on detour (RFC 8131 §3.1).
	home, detour *leg
	// standby protects those from end to end.
	standby *leg
	// trial is the LSP being set up, for the goal of one of the searches.
	trial     *leg
	trialGoal goal
	searches  [goals]*search
	// planned is the route to try next: the protecting half of a pair, or the
	// one kept ready for restoration.
	planned *plan
	// retiring have been replaced, and go one by one once successor is mature.
	retiring  []*leg
	successor *leg

	// former is the working leg that it last had, while it has none.
	former *leg
	// signallingTime is how long its last LSP took to come up.
	signallingTime time.Duration
	// lastAge is that of its newest leg.
	lastAge int
	// liveLegs counts its LSPs here, and lingering those that only the next node has.
	liveLegs, lingering int
	// The clients are plugged into the ports that the service first came up on,
	// so it keeps to them.
	fromPort, toPort gmpls.ClientPort
	// lost is why the network took the service's LSP away. If it was withdrawn
	// at a node's request, the service waits for its order to change.
	lost      string
	withdrawn bool
	// found is set on a service that the network had, and the disk had not. That,
	// and one that the disk had, is inherited from the node's previous life.
	found, inherited bool
	// missing is set if the switch kept its state, but not the LSPs of the record.
	// confirmed is set once the service has been up or changed in this life.
	missing, confirmed bool
	// lackedStandby is set once a new service has given up a working route for want of a standby.
	lackedStandby bool
	// hadLight is set once a receiver is known to have had its signal. Until then
	// darkness is no fault, as its clients may not be connected yet.
	hadLight bool
	// losses holds back the next LSP, while those before it keep being lost.
	losses backOff
	// onlyCommanded is set while the service is on its standby for no fault.
	onlyCommanded bool
	// idle is set on a segment that nothing is stitched to.
	idle bool

	lasers     lasers
	formerHome formerHome

	account
	// saved is the record that the host has.
	saved string
	// A closed service has no order. One that was deleted in this life had one.
	closed, deleted bool

	awake, awaits              bool
	maturer                    *timer.Timer
	holdOff, standbyHoldOff    dwell.Timer
	degradeHoldOff, escalation dwell.Timer
	exposure, maintenance      dwell.Timer
	waitToRestore, waitToLeave dwell.Wary
}

func newService(e *Engine, order Order, traffic []technology.Traffic) *service {
	s := &service{engine: e, traffic: traffic, idle: order.Provides == gmpls.Stitching, account: account{ordered: e.clock.Now()}}
	s.setOrder(note{Order: order})
	s.maturer = e.clock.NewTimer(s.wake)
	for _, wait := range s.waits() {
		*wait = dwell.New(e.clock, s.wake)
	}
	return s
}

func (s *service) setOrder(n note) {
	s.given, s.order, s.revision, s.note = n.Order, n.spelledOut(), n.Revision, n.text()
}

func (s *service) waits() []*dwell.Timer {
	return []*dwell.Timer{&s.holdOff, &s.standbyHoldOff, &s.degradeHoldOff, &s.escalation, &s.exposure, &s.maintenance, &s.formerHome.usable, &s.waitToRestore.Timer, &s.waitToLeave.Timer}
}

// working returns the leg that carries the signal unless the standby does.
func (s *service) working() *leg {
	if s.detour != nil {
		return s.detour
	}
	return s.home
}

// legs returns those that have a role.
func (s *service) legs() []*leg { return present(s.home, s.detour, s.standby) }

func (s *service) wake() {
	e := s.engine
	if !s.closed && !s.awake {
		s.awake, e.awake = true, append(e.awake, s)
		if !e.stepper.Running() {
			e.stepper.Start(0)
		}
	}
}

func (s *service) step() {
	s.dropLostLegs()
	s.judgeTrial()
	s.followLasers()
	if s.engine.ready {
		s.reviewMaintenance()
		s.considerReverting()
		s.considerReturning()
		s.retire()
		failed := s.holdOff.Passed(s.faulty(), s.order.HoldOff)
		s.steerStandby(failed)
		s.pursue(s.wants(failed))
		s.updateSettings()
	}
	if s.order.Preplanned || s.order.Protection == gmpls.Span { // Only the TED tells what becomes of their spares.
		s.engine.await(s)
	}
	if l := s.working(); l.established() {
		s.fromPort, s.toPort, s.confirmed = l.report.FromPort, l.report.ToPort, true
	}
	s.publish()
	s.save()
}

// dropLostLegs forgets the legs that were deleted, by us or by the network.
func (s *service) dropLostLegs() {
	for _, role := range []**leg{&s.detour, &s.home, &s.standby} {
		if l := *role; l.gone() {
			*role = nil
			if refusal := l.report.Refusal; refusal != nil {
				s.lostLeg(l, refusal)
			}
		}
	}
	if s.home == nil {
		s.home, s.detour = s.detour, nil
	}
}

func (s *service) lostLeg(l *leg, refusal *gmpls.Refusal) {
	s.lost = s.engine.explain(refusal)
	s.remember("lost an LSP "+s.lost, 0)
	g := goalWorking
	if l.request.Protection.Protecting {
		g = goalStandby
	} else {
		s.former = l
	}
	if wait := s.losses.next(s.engine.clock.Now()); wait > 0 && (g == goalStandby || s.working() == nil) {
		q := s.search(g)
		q.phase = resting
		q.retry.StartIdle(wait)
	}
	switch {
	case refusal.Cause == gmpls.CauseWithdrawn:
		s.withdrawn = true
		s.deleteLegs()
	case !s.order.Retry && refusal.Cause == gmpls.CausePreempted && !l.request.Protection.Protecting:
		s.rest(goalWorking, s.lost)
	}
}

// judgeTrial acts on the outcome of the LSP being set up, if there is one yet.
func (s *service) judgeTrial() {
	trial := s.trial
	switch {
	case trial == nil:
		return
	case trial.gone():
		s.learn(s.trialGoal, trial, trial.report.Refusal)
	case trial.report.State == gmpls.LSPUp && s.mistuned(trial):
		s.refuseMistuned(trial)
	case trial.report.State == gmpls.LSPUp && (!trial.cut() || s.trialGoal != goalMove):
		s.promote(trial)
	case trial.cut():
		q := s.search(s.trialGoal)
		q.Links = appendFaults(q.Links, trial)
		trial.delete()
	default:
		return
	}
	s.trial = nil
}

func appendFaults(links []gmpls.LinkEnd, l *leg) []gmpls.LinkEnd {
	for _, f := range l.report.Faults {
		if !f.Taken {
			links = append(links, f.At)
		}
	}
	return links
}

// promote gives a role to an LSP that has come up. What it replaces goes only
// now, so that its surviving resources could be reused (RFC 4872 §11).
func (s *service) promote(l *leg) {
	s.signallingTime = s.engine.clock.Now().Sub(l.began)
	s.retuneFor(l)
	var replaced []*leg
	switch {
	case s.trialGoal == goalStandby:
		replaced, s.standby = []*leg{s.standby}, l
	case s.keepsHome(s.trialGoal):
		replaced, s.detour = []*leg{s.detour}, l
	default:
		// The home route goes first, or a merge point might roll back onto it.
		replaced, s.home, s.detour = []*leg{s.home, s.detour}, l, nil
	}
	s.retiring, s.successor = append(s.retiring, present(replaced...)...), l
	s.fromPort, s.toPort, s.lost, s.former = l.report.FromPort, l.report.ToPort, "", nil
	if s.wasUp {
		s.endSearch(s.trialGoal)
	}
	s.engine.checkDiversity(s)
}

// retire is the break of make-before-break (RFC 3209 §2.5). The old LSP has the
// signal until its deletion rolls that over, which must find light on the new.
func (s *service) retire() {
	s.retiring = slices.DeleteFunc(s.retiring, (*leg).gone)
	if len(s.retiring) == 0 {
		s.successor = nil
	} else if old := s.retiring[0]; old.failed() && !s.successor.sound() || s.successor.mature() || s.successor.failed() || s.successor.gone() {
		old.delete()
	}
}

// considerReverting ends a detour once the home route has been sound for the
// wait-to-restore time, or at once if the detour fails first. The signal has
// been bridged onto the home route all along, and the graceful deletion of the
// detour rolls each merge point back before anything is torn down.
func (s *service) considerReverting() {
	sound := s.detour != nil && s.home.sound() && !s.home.forcedOntoFault() && (s.trial == nil || s.trialGoal == goalStandby)
	fit := sound && s.home.vouchedFor() && !s.home.degraded() && !s.home.drained()
	waited := s.waitToRestore.Passed(fit, s.order.WaitToRestore) || fit && s.detour.drained()
	switch {
	case waited && s.home.mature() || sound && s.detour.failed():
		s.detour.delete()
	case s.detour != nil && !s.detour.request.Settings.TakesOver && (s.detour.mature() || s.home.failed()):
		// One that left a degrade or a drained link was bridged first, and is rolled now.
		s.detour.modify(func(settings *gmpls.LSPSettings) { settings.TakesOver = true })
	}
}

// updateSettings keeps every LSP in step with the order.
func (s *service) updateSettings() {
	for _, l := range s.legs() {
		l.modify(func(settings *gmpls.LSPSettings) {
			s.applySettings(settings, l.request.Protection.Protecting)
			settings.Vacate = (s.order.Protection.Bridged() || s.order.Protection == gmpls.Segment) && s.mustVacate(l)
			// So that the alarm outlasts a restart of the tail-end.
			settings.ExpectsLight = settings.ExpectsLight || slices.ContainsFunc(l.report.Faults, unlocalised)
		})
	}
}

func (s *service) applySettings(settings *gmpls.LSPSettings, protecting bool) {
	o := s.order
	settings.Admin, settings.Restorable, settings.Note = o.Admin, o.Restore, s.note
	if s.idle {
		settings.Admin = gmpls.AdminDown
	}
	settings.Command, settings.Revertive, settings.HoldOff, settings.WaitToRestore = o.Command, o.Revertive, o.HoldOff, o.WaitToRestore
	partner := s.standby
	if protecting {
		partner = s.working()
	}
	settings.Dispensable = protecting && o.Protection.Reserved() && !settings.Secondary && o.Command != gmpls.Force && partner.sound() && partner.vouchedFor()
	if partner != nil { // RFC 4872 §16.2
		settings.Associated = partner.id().Instance
	}
}

func (s *service) deleteLegs() {
	for _, l := range slices.Concat([]*leg{s.trial}, s.retiring, s.legs()) {
		l.delete()
	}
	s.trial = nil
}

func (s *service) close() {
	s.deleted, s.deletedAt = true, s.engine.revisionAfter(s.revision)
	s.stop()
	s.save()
	s.engine.checkDiversity(s)
}

func (s *service) stop() {
	s.closed = true
	s.maturer.Stop()
	s.resetWaits()
	s.deleteLegs()
}

func (s *service) resetWaits() {
	for _, wait := range s.waits() {
		wait.Reset()
	}
	for g := range goals {
		s.endSearch(g)
	}
}

// account is what the service has to say of itself.
type account struct {
	state     State
	reason    string
	published published
	history   []Event
	// shown is the leg that the history last had the service on.
	shown   *leg
	ordered time.Time
	// hit is when the fault that is being dealt with was first heard of.
	hit       time.Time
	setupTime time.Duration
	wasUp     bool
}
