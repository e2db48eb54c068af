package service

import (
	"cmp"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/route"
)

// maturing is the margin, beyond a round trip, after which a new LSP's light
// has been seen all along it and any bad news of it has come back.
const maturing = 10 * time.Millisecond

// leg is one LSP of a service.
type leg struct {
	service *service
	request gmpls.LSPRequest
	traffic technology.Traffic
	// route has the labels asked for and, once up, those recorded.
	route  []gmpls.Hop
	srlgs  []gmpls.SRLG
	delay  time.Duration
	report gmpls.LSPReport
	// began is when it was signalled, and soundSince when it last came up or its
	// last fault ended.
	began, soundSince time.Time
	// leave has the drained links and nodes of its route. Move is set while it
	// should look for a better route, and stay there.
	leave []gmpls.LinkEnd
	move  bool
	// outdated is set if it must be replaced even by an LSP on the same route.
	outdated bool
	// doubt runs for a while after a recovered leg has come up.
	doubt *timer.Timer
}

func (l *leg) id() gmpls.LSPID { return l.request.ID }

// instanceBits leaves the upper half of the instances to detours.
const instanceBits = 15

// age orders the legs of a tunnel, from the oldest to the newest.
func (l *leg) age() int { return int(l.request.Wraps)<<instanceBits + int(l.id().Instance) }

func (l *leg) update(report gmpls.LSPReport) {
	wasSound := l.sound()
	report.FromPort, report.ToPort = cmp.Or(report.FromPort, l.report.FromPort), cmp.Or(report.ToPort, l.report.ToPort)
	if l.report.Route == nil && report.Route != nil && !l.began.IsZero() && slices.ContainsFunc(l.request.Route, gmpls.Hop.Open) {
		l.delay = max(l.delay, l.service.engine.clock.Now().Sub(l.began)/2) // The TED does not tell it.
	}
	if l.report = report; report.Route != nil {
		l.route = report.Route
	}
	if l.request.Recover && report.Route != nil {
		known, _ := l.service.engine.network.Describe(l.route)
		l.delay = max(l.delay, known.Delay)
	}
	if len(report.SRLGs) > 0 {
		l.srlgs = slices.Compact(slices.Sorted(slices.Values(slices.Concat(l.srlgs, report.SRLGs))))
	}
	l.followMaintenance(report)
	l.service.learnLasers(report)
	l.service.hadLight = l.service.hadLight || report.HadLight || slices.ContainsFunc(report.Faults, unlocalised)
	if l.request.Recover && l.established() && l.doubt == nil {
		l.doubt = l.service.engine.clock.NewTimer(l.service.wake)
		l.doubt.StartIdle(faultReplayTime)
	}
	if l.sound() && !wasSound {
		l.soundSince = l.service.engine.clock.Now()
	}
}

func unlocalised(f gmpls.Fault) bool { return f.At == gmpls.LinkEnd{} }

// failed reports whether any link of the LSP's own route is of no use to it.
func (l *leg) failed() bool { return slices.ContainsFunc(l.route, l.faultOn) }

// cut is failed, but not for shared resources that are merely in use.
func (l *leg) cut() bool { return slices.ContainsFunc(l.route, l.cutOn) }

func (l *leg) cutOn(hop gmpls.Hop) bool {
	return l.cuts(hop, gmpls.Downstream) || l.cuts(hop, gmpls.Upstream)
}

// sound reports whether there is a leg, which is set up and has no fault.
func (l *leg) sound() bool { return l.established() && !l.failed() }

// vouchedFor is false while a restarted head-end may have yet to hear of a fault
// from before.
func (l *leg) vouchedFor() bool {
	return !l.request.Recover || l.service.engine.recovered && !l.doubt.Running()
}

func (l *leg) established() bool {
	return l != nil && (l.report.State == gmpls.LSPUp || l.report.State == gmpls.LSPDeleting)
}

func (l *leg) gone() bool { return l != nil && l.report.State == gmpls.LSPGone }

func (l *leg) deleting() bool { return l != nil && l.report.State >= gmpls.LSPDeleting }

// mature reports whether the leg has been sound for long enough to move a live
// signal onto. If it will be, the service is woken then.
func (l *leg) mature() bool {
	if !l.sound() {
		return false
	}
	s := l.service
	left := l.soundSince.Add(2*l.delay + maturing).Sub(s.engine.clock.Now())
	if left > 0 && !s.maturer.Running() {
		s.maturer.Start(left)
	}
	return left <= 0
}

func (l *leg) faultOn(hop gmpls.Hop) bool {
	return slices.ContainsFunc(l.report.Faults, func(f gmpls.Fault) bool { return f.On(hop) })
}

func (l *leg) cuts(hop gmpls.Hop, direction gmpls.Direction) bool {
	return slices.ContainsFunc(l.report.Faults, func(f gmpls.Fault) bool { return f.Cuts[direction] && f.On(hop) })
}

func (l *leg) cutAnywhere(hops []gmpls.Hop, direction gmpls.Direction) bool {
	return slices.ContainsFunc(hops, func(hop gmpls.Hop) bool { return l.cuts(hop, direction) })
}

// detours returns those that are up or, until the leg is, those asked for.
func (l *leg) detours() []gmpls.Detour {
	if l.report.Route != nil {
		return l.report.Detours
	}
	return l.request.Protection.Detours
}

// hops returns those of the route and of its detours.
func (l *leg) hops() []gmpls.Hop { return route.WithDetours(l.route, l.detours()) }

// asked returns the route with its labels, but open where it was signalled so:
// to the nodes ahead, any other would be another LSP.
func (l *leg) asked() []gmpls.Hop {
	hops := slices.Clone(l.request.Route)
	for i, hop := range hops {
		if i < len(l.route) && (i == 0 || !hop.Open() && hop.From == l.route[i].From) {
			hops[i] = l.route[i]
		}
	}
	return hops
}

func (l *leg) degraded() bool {
	return l != nil && slices.ContainsFunc(l.route, func(hop gmpls.Hop) bool { return slices.ContainsFunc(l.report.Degraded, hop.Has) })
}

// overlaps reports whether one fault could hit both legs.
func (l *leg) overlaps(other *leg) bool {
	for i, a := range l.route {
		for j, b := range other.route {
			if !a.Open() && (a.From == b.From || a.From == b.To) || i > 0 && j > 0 && a.From.Node == b.From.Node {
				return true
			}
		}
	}
	return slices.ContainsFunc(l.srlgs, func(srlg gmpls.SRLG) bool { return slices.Contains(other.srlgs, srlg) })
}

// delete tears the leg down, unless that has begun.
func (l *leg) delete() {
	if l != nil && !l.deleting() {
		l.report.State = gmpls.LSPDeleting
		l.service.engine.signalling.Delete(l.id())
	}
}

// modify changes the leg's settings.
func (l *leg) modify(change func(*gmpls.LSPSettings)) {
	settings := l.request.Settings
	if change(&settings); settings != l.request.Settings && !l.deleting() {
		l.request.Settings = settings
		l.service.engine.signalling.Modify(l.id(), settings)
	}
}

func sameLinks(a, b []gmpls.Hop) bool {
	return slices.EqualFunc(a, b, func(a, b gmpls.Hop) bool { return a.From == b.From })
}
