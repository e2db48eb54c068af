package lab

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/lab/network"
)

// catchingUp is how long controllers may take to learn what happened while they
// were hindered: a restart's recovery period, and a little more.
const catchingUp = 64 * time.Second

// watcher follows a run from step to step, for the invariants about its past.
type watcher struct {
	idle     idle
	breaches map[labfile.Invariant]findings
	light    map[*network.Service]light

	// hindered says whether the controllers were at the last look, and caughtUp
	// is when they will have made up for that.
	hindered bool
	caughtUp time.Duration
	// shaken is set from a change in the plant until the controllers have dealt
	// with it. Meanwhile it may cost any service its light.
	shaken   bool
	shakenAt time.Duration
	// strongest is the highest setup priority, and holdOff the longest, so far.
	strongest gmpls.Priority
	holdOff   time.Duration
	// forced is set while any service is forced onto its protecting route.
	forced bool
	// boundaries has those that have restarted, and whether without a disk.
	boundaries map[*labfile.Node]bool
}

// light is what a service's receivers had seen at the last look.
type light struct {
	// wasUp is set once its head-end has said so: a setup may yet be undone.
	lit, wasUp bool
	outages    int
	// weakest is the lowest holding priority that it has had.
	weakest gmpls.Priority
	// layered is set once it has crossed an adjacency.
	layered bool
}

// startWatching spares a run that checks no invariant the cost.
func (r *runner) startWatching() {
	if slices.ContainsFunc(r.lab.Steps, func(s labfile.Step) bool {
		want, _ := s.Action.(labfile.Expect)
		return len(want.Holds) > 0
	}) {
		r.watcher = &watcher{
			idle: r.readIdle(), boundaries: map[*labfile.Node]bool{},
			breaches: map[labfile.Invariant]findings{}, light: map[*network.Service]light{}, strongest: gmpls.Priorities,
		}
	}
}

// watch looks at what has happened since it last did, which was before the action.
func (r *runner) watch(line int, action labfile.Action) {
	w, now := r.watcher, r.queue.Elapsed()
	if w == nil {
		return
	}
	breach := func(invariant labfile.Invariant, format string, args ...any) {
		w.breaches[invariant] = append(w.breaches[invariant], fmt.Sprintf("after the step on line %d, ", line)+fmt.Sprintf(format, args...))
	}
	w.note(action, now)
	hindered := r.network.Hindered()
	if hindered || w.hindered {
		w.caughtUp = now + catchingUp
	}
	w.hindered = hindered
	services := r.network.Services()
	w.forced = false
	for _, s := range services {
		w.strongest, w.holdOff = min(w.strongest, s.Order.SetupPriority), max(w.holdOff, s.Order.HoldOff)
		w.forced = w.forced || s.Order.Command == gmpls.Force
	}
	calm := r.queue.Quiet() && now >= w.caughtUp && now >= w.shakenAt+w.holdOff
	for _, s := range services {
		if w.look(s) && !s.Orphaned() && !w.excuses(s, r.network.Damaged()) {
			breach(labfile.Hitless, "%s lost its light, though nothing had happened to the plant", s.Order.Name)
		}
		if calm && s.Status().State == service.Up && !s.Lit() {
			breach(labfile.UpIsLit, "%s was said to be up, but its signal did not arrive", s.Order.Name)
		}
	}
	for _, site := range r.network.Sites() {
		for _, loop := range site.LostLoops() {
			breach(labfile.ForeignKept, "%s had lost %v, which was made by hand", site.Name, loop)
		}
	}
	w.shaken = w.shaken && !calm
}

// look reports whether a service that was up has lost its light since the last look.
func (w *watcher) look(s *network.Service) bool {
	before, outages := w.light[s], s.Outages()
	status := s.Status()
	layered := slices.ContainsFunc(status.Route, func(hop gmpls.Hop) bool { return hop.From.Link.Carrier() != 0 })
	after := light{
		s.Lit(), before.wasUp || status.State == service.Up, len(outages[0]) + len(outages[1]),
		max(before.weakest, s.Order.HoldPriority), before.layered || layered,
	}
	if s.Order.Class == service.RC4 {
		after.weakest = gmpls.Priorities - 1
	}
	w.light[s] = after
	return before.lit && before.wasUp && (!after.lit || after.outages > before.outages)
}

func (w *watcher) note(action labfile.Action, now time.Duration) {
	switch a := action.(type) {
	case labfile.Hurried:
		w.note(a.Action, now)
	case labfile.Together:
		for _, part := range a {
			w.note(part, now)
		}
	case labfile.Restart:
		if w.caughtUp = now + catchingUp; a.Node.Adapters.Count > 0 {
			w.boundaries[a.Node] = w.boundaries[a.Node] || a.Disk != labfile.DiskKept
		}
	case labfile.ByHand:
		if !a.Loop {
			w.shaken, w.shakenAt = true, max(w.shakenAt, now)
		}
	case labfile.Cut, labfile.Degrade, labfile.Swap, labfile.Power, labfile.Withdraw:
		w.shaken, w.shakenAt = true, max(w.shakenAt, now)
	case labfile.Reboot: // A hold-off begins only when the switch is back.
		w.shaken, w.shakenAt = true, now+2*time.Second
	}
}

// excuses reports whether a service may have lost its light by right: to the
// plant, to a stronger service, or to an operator's word.
func (w *watcher) excuses(s *network.Service, damaged bool) bool {
	order := s.Order
	// An adjacency is orphaned as a service is. It has no receiver: those that it carries show its outages.
	orphaned := w.light[s].layered && len(w.boundaries) > 1 && slices.Contains(slices.Collect(maps.Values(w.boundaries)), true)
	return orphaned || order.Provides != "" || w.shaken || order.ExtraTraffic || w.strongest < w.light[s].weakest || order.Admin != "" ||
		w.forced && sharesSpare(order) || damaged && (order.Command != "" || sharesSpare(order))
}
