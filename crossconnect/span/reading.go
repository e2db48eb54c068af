package span

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// enquiryLimit is the longest that the first reading is kept from the host.
const enquiryLimit = 10 * time.Second

// reading is what the switch held when it was last read.
//
// A shared spare that is only received from does not show whose signals it
// has. After a restart the reading is then withheld until the neighbour has
// said. If it cannot, those cross-connects go up under the spare's own name,
// and keep new services off the link until the host replaces or removes them.
type reading struct {
	inContact, everRead, everPassedOn bool
	installed, foreign                []gmpls.CrossConnect
	unproven, unmarked                []gmpls.CrossConnect
	otherOwners                       []string
	withheld                          bool
	enquiry                           *timer.Timer
}

func (e *Engine) read(report crossconnect.Synced) {
	e.inContact, e.everRead = true, true
	e.installed, e.foreign = slices.Clone(report.Installed), slices.Clone(report.Foreign)
	e.unproven, e.otherOwners = slices.Clone(report.Unproven), report.OtherOwners
	e.unmarked = slices.Clone(report.Unmarked)
	clear(e.lit)
	for _, signal := range report.Signals {
		e.lit.set(signal)
	}
	if !e.everPassedOn {
		e.fold()
		for _, g := range e.groups {
			g.deduce()
		}
	}
	e.wake()
	if e.withheld = !e.everPassedOn && e.enquiring(); e.withheld {
		e.enquiry.StartIdle(enquiryLimit)
	} else {
		e.passReadingOn()
	}
}

// fold builds the table from the reading, and returns the cross-connects that
// touch no protected link.
func (e *Engine) fold() (others []gmpls.CrossConnect) {
	clear(e.outputs)
	clear(e.flights)
	e.waiting = nil
	working := func(at gmpls.Endpoint) gmpls.Endpoint {
		if f := e.fibres[at.Port]; f != nil && f.carries != nil {
			at.Port = f.carries.Port
		}
		return at
	}
	for _, x := range e.installed {
		if !e.protects(x) {
			others = append(others, x)
			continue
		}
		o := e.output(working(x.Out))
		if o.installed.real == nil || x.Out == o.at {
			o.installed.in = working(x.In)
		}
		o.installed.real = append(o.installed.real, x)
		slices.SortFunc(o.installed.real, gmpls.CrossConnect.Compare)
	}
	e.survey()
	return others
}

// deduce gives each spare that has cross-connects to the working fibre that
// they must be for.
func (g *group) deduce() {
	for _, s := range g.spares {
		candidates := slices.DeleteFunc(slices.Clone(g.working), func(w *fibre) bool {
			return s.pair != nil && s.pair != w || s.pair == nil && !s.mirrors(w)
		})
		if s.occupied() && len(candidates) == 1 {
			s.give(candidates[0])
		}
	}
}

// mirrors reports whether all that a spare sends is sent on the working fibre too.
func (f *fibre) mirrors(w *fibre) bool {
	installed := f.group.engine.installed
	return !slices.ContainsFunc(installed, func(x gmpls.CrossConnect) bool {
		bridge := x.Out.Port == f.Port
		x.Out.Port = w.Port
		return bridge && !slices.Contains(installed, x)
	})
}

// enquiring reports whether a neighbour may yet say what a spare carries.
func (e *Engine) enquiring() bool {
	for _, g := range e.groups {
		for _, s := range g.spares {
			if s.carries == nil && s.occupied() && g.mismatch == "" && (!g.informed || s.far == nil || s.far.Carries != 0) {
				return true
			}
		}
	}
	return false
}

func (e *Engine) passReadingOn() {
	e.withheld, e.everPassedOn = false, true
	e.enquiry.Stop()
	report := crossconnect.Synced{Installed: e.fold(), Foreign: e.foreign, Unmarked: e.unmarked, OtherOwners: e.otherOwners}
	e.installed, report.Unproven = nil, slices.DeleteFunc(slices.Clone(e.unproven), e.protects)
	for _, o := range e.sortedOutputs() {
		x := gmpls.CrossConnect{In: o.installed.in, Out: o.at}
		if report.Installed = append(report.Installed, x); e.isUnproven(o) {
			report.Unproven = append(report.Unproven, x)
		}
	}
	report.Signals = e.showAll()
	e.report(report)
}

// isUnproven reports whether an output's cross-connects may be another node's,
// and so must not be moved.
func (e *Engine) isUnproven(o *output) bool {
	return slices.ContainsFunc(o.installed.real, func(x gmpls.CrossConnect) bool { return slices.Contains(e.unproven, x) })
}

// adopt returns the real cross-connects for those that the host has adopted.
func (e *Engine) adopt(adopted []gmpls.CrossConnect) (onSwitch []gmpls.CrossConnect) {
	for _, x := range adopted {
		if o := e.outputs[x.Out]; o != nil && o.installed.in == x.In {
			onSwitch = append(onSwitch, o.installed.real...)
		} else {
			onSwitch = append(onSwitch, x)
		}
		e.wake()
	}
	e.unproven = except(e.unproven, onSwitch)
	return onSwitch
}
