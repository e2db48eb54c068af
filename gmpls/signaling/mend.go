package signaling

import (
	"reflect"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/internal/dwell"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/route"
)

// mendAgain is how long a detour that was asked for has to come up, and how soon
// the search is made again when none was found.
const mendAgain = 500 * time.Millisecond

func (e *Engine) detourPatience() time.Duration { return mendAgain + e.switchingTime() }

// mending is a node's part in restoring its stretch of a route with one detour,
// which it finds only when there is a fault (RFC 4873 §6).
type mending struct {
	holdOff       dwell.Timer
	waitToRestore dwell.Wary
	patience      *timer.Timer
	// detourWasUp is what the last Resv showed.
	detourWasUp bool
}

func (m *mending) init(l *lsp) {
	clock := l.engine.clock
	m.holdOff, m.waitToRestore.Timer, m.patience = dwell.New(clock, l.mend), dwell.New(clock, l.mend), clock.NewTimer(l.mend)
}

func (s *stretch) stop() {
	if s != nil {
		s.holdOff.Reset()
		s.waitToRestore.Reset()
		s.patience.Stop()
	}
}

// mend gives the stretch the detour that its faults call for, or none.
func (l *lsp) mend() {
	s := l.stretch
	if s == nil || l.own.cover != gmpls.CoverOnDemand || !l.alive() || !l.up || l.deleting() || l.engine.router == nil {
		return
	}
	first, last := l.cutSpan()
	broken := slices.ContainsFunc(route.WithDetours(nil, s.detours), l.faults().cut)
	missing := l.detourIsOverdue()
	due := s.holdOff.Passed(first >= 0, l.own.HoldOff)
	informed := !l.recovering || l.engine.isInformed()
	waited := s.waitToRestore.Passed(first < 0 && len(s.detours) > 0 && l.own.Revertive && informed, l.own.WaitToRestore)
	switch {
	case due && (broken || !s.leadsRound(first, last) || missing):
		l.findDetour(first, last)
	case waited || first < 0 && broken && informed:
		l.setDetours(nil)
	}
}

// cutSpan returns the first and the last hop of the stretch that need mending, or -1.
func (l *lsp) cutSpan() (first, last int) {
	first, last = -1, -1
	for i, hop := range l.stretch.hops {
		if !hop.Open() && l.faults().cut(hop) && l.path.AdminStatus&(rsvp.AdminDown|rsvp.AdminTesting) == 0 {
			if last = i; first < 0 {
				first = i
			}
		}
	}
	return first, last
}

func (s *stretch) leadsRound(first, last int) bool {
	nodes := route.Nodes(s.hops)
	return slices.ContainsFunc(s.detours, func(d gmpls.Detour) bool {
		return slices.Index(nodes, d.Route[0].From.Node) <= first && slices.Index(nodes, d.Route[len(d.Route)-1].To.Node) > last
	})
}

// detourIsOverdue gives one that has gone time to come back, since a node that has
// restarted may only be recovering it.
func (l *lsp) detourIsOverdue() bool {
	s, up := l.stretch, l.detourIsUp()
	if s.detourWasUp && !up && len(s.detours) > 0 {
		s.patience.StartIdle(l.engine.detourPatience())
	}
	s.detourWasUp = up
	return !up && !s.patience.Running()
}

func (l *lsp) detourIsUp() bool {
	return len(l.stretch.detours) > 0 && slices.ContainsFunc(l.recordedDetours(), func(up gmpls.Detour) bool {
		return slices.Equal(route.Nodes(up.Route), route.Nodes(l.stretch.detours[0].Route))
	})
}

func (l *lsp) findDetour(first, last int) {
	s, label := l.stretch, l.out.labels[gmpls.Downstream]
	r := l.routeRequest(s.hops[last].To.Node, nil)
	r.AvoidLinks, r.Only = append(r.AvoidLinks, l.faults().cutLinks()...), nil
	r.DetoursReuse, r.Labels = route.AppendChannels(nil, route.WithDetours(nil, s.detours), label), nil
	if l.traffic.Continuous() {
		r.Labels = gmpls.LabelSet{label}
	}
	s.patience.StartIdle(mendAgain)
	round := func(r route.Request) (gmpls.Detour, error) { return l.engine.router.FindDetour(r, s.hops, first, last) }
	if detour, err := gently(l, r, round); err == nil {
		s.patience.StartIdle(l.engine.detourPatience())
		l.setDetours([]gmpls.Detour{detour})
	}
}

func (l *lsp) setDetours(detours []gmpls.Detour) {
	s := l.stretch
	if reflect.DeepEqual(detours, s.detours) {
		return
	}
	l.faults().forget(route.WithDetours(nil, s.detours), route.WithDetours(s.hops, detours))
	s.detours = detours
	l.passPath()
	if l.advance(); l.isOrigin() && l.alive() {
		l.report()
	}
}
