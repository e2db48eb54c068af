package service

import (
	"fmt"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// service is one order and the LSPs that serve it. Every input only records a
// fact and wakes it; step then decides what to do from the facts as they stand.
type service struct {
	engine  *Engine
	order   Order
	traffic []technology.Traffic

	// working is the service's own route. A revertive service keeps it through
	// a fault, and meanwhile runs on detour (RFC 8131 §3.1).
	working, detour *leg
	// trial is the LSP being set up, to become one of the two.
	trial        *leg
	lastInstance uint16
	liveLegs     int
	search       search
	// The clients are plugged into the ports that the service first came up on,
	// so it keeps to them.
	fromPort, toPort gmpls.ClientPort
	// saved is the record that the host has.
	saved string

	state     State
	reason    string
	published published
	ordered   time.Time
	setupTime time.Duration
	wasUp     bool
	closed    bool

	stepper       *timer.Timer
	holdOff       delay
	waitToRestore delay
}

func newService(e *Engine, order Order, traffic []technology.Traffic) *service {
	s := &service{engine: e, order: order, traffic: traffic, ordered: e.clock.Now()}
	s.stepper = e.clock.NewTimer(s.step)
	s.holdOff.timer = e.clock.NewTimer(s.wake)
	s.waitToRestore.timer = e.clock.NewTimer(s.wake)
	s.search.retry = e.clock.NewTimer(s.retry)
	return s
}

// active returns the leg that the clients are connected by, if any.
func (s *service) active() *leg {
	if s.detour != nil {
		return s.detour
	}
	return s.working
}

func (s *service) wake() {
	if !s.closed && !s.stepper.Running() {
		s.stepper.Start(0)
	}
}

func (s *service) step() {
	s.dropLostLegs()
	s.judgeTrial()
	s.considerReverting()
	if s.needsRoute() {
		s.tryRoute()
	} else if s.trial == nil {
		s.search.end()
	}
	if l := s.active(); l != nil {
		s.fromPort, s.toPort = l.report.FromPort, l.report.ToPort
	}
	s.publish()
	s.save()
}

// dropLostLegs forgets the legs that were deleted, by us or by the network.
func (s *service) dropLostLegs() {
	if s.detour.gone() {
		s.detour = nil
	}
	if !s.working.gone() {
		return
	}
	if refusal := s.working.report.Refusal; refusal != nil {
		s.search.obstacle = s.engine.explain(refusal)
	}
	s.working, s.detour = s.detour, nil
	if s.working == nil && !s.order.Retry {
		s.search.gaveUp, s.search.resting = true, true
	}
}

// judgeTrial acts on the outcome of the LSP being set up, if there is one yet.
func (s *service) judgeTrial() {
	trial := s.trial
	switch {
	case trial == nil:
		return
	case trial.gone():
		s.learn(trial, trial.report.Refusal)
	case trial.report.State == gmpls.LSPUp:
		s.promote(trial)
	case trial.failed():
		s.search.avoidLinks = append(s.search.avoidLinks, trial.report.Faults...)
		trial.delete()
	default:
		return
	}
	s.trial = nil
}

// promote gives the service to an LSP that has come up. What it replaces goes
// only now, so that its surviving resources could be reused (RFC 4872 §11).
func (s *service) promote(l *leg) {
	s.detour.delete()
	if s.order.Revertive && s.working != nil {
		s.detour = l
	} else {
		s.working.delete()
		s.working, s.detour = l, nil
	}
	if !s.wasUp {
		s.wasUp, s.setupTime = true, s.engine.clock.Now().Sub(s.ordered)
	}
	s.search.end()
}

// considerReverting ends a detour once the working route has been sound for
// the wait-to-restore time, or at once if the detour fails first. The signal
// has been bridged onto the working route all along, and the graceful deletion
// of the detour rolls each merge point back before anything is torn down.
func (s *service) considerReverting() {
	sound := s.detour != nil && s.working.sound() && s.trial == nil && s.engine.ready
	if s.waitToRestore.passed(sound, s.order.WaitToRestore) || sound && s.detour.failed() {
		s.detour.delete()
	}
}

// needsRoute reports whether to look for a route now.
func (s *service) needsRoute() bool {
	active := s.active()
	broken := active != nil && active.failed() && s.working.failed() && s.order.Restore
	return s.holdOff.passed(broken, s.order.HoldOff) || active == nil
}

func (s *service) close() {
	s.closed = true
	for _, t := range []*timer.Timer{s.stepper, s.holdOff.timer, s.waitToRestore.timer, s.search.retry} {
		t.Stop()
	}
	for _, l := range []*leg{s.trial, s.detour, s.working} {
		l.delete()
	}
	s.save()
}

func (s *service) checkChange(order Order) error {
	if s.wasUp && order.connection() != s.order.connection() {
		return fmt.Errorf("service %q has been up, so its ends, direction and signal are fixed: delete it and order it again", order.Name)
	}
	return nil
}

func (s *service) change(order Order, traffic []technology.Traffic) {
	if order.connection() != s.order.connection() {
		s.trial.delete()
		s.trial, s.traffic = nil, traffic
	}
	if s.order = order; !order.Revertive && s.detour != nil && s.detour.report.State == gmpls.LSPUp {
		s.working.delete()
		s.working, s.detour = s.detour, nil
	}
	s.holdOff.started, s.waitToRestore.started = false, false
	s.search.end()
	s.wake()
}

// delay tells whether a condition has held without a break for some time.
type delay struct {
	timer   *timer.Timer
	started bool
}

// passed is told the condition whenever it may have changed. The timer fires
// when the answer becomes true.
func (d *delay) passed(condition bool, wait time.Duration) bool {
	switch {
	case !condition:
		d.timer.Stop()
	case !d.started && wait > 0:
		d.timer.StartIdle(wait)
	case !d.started:
		d.timer.Stop()
	}
	d.started = condition
	return condition && !d.timer.Running()
}
