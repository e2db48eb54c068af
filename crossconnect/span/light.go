package span

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
)

// light has what really arrives at every port, and what the host was told of
// the protected ones: for a working port, what arrives at its source.
type light struct {
	lit, shown signals
	// unprotected has ports that the host may still see through a spare.
	unprotected []gmpls.Port
}

// signals has the inputs of each port that are not dark.
type signals map[gmpls.Port]map[gmpls.Resource]arrival

// arrival is how a signal arrives. The zero value is darkness.
type arrival struct {
	condition gmpls.Condition
	degraded  bool
}

func (s signals) set(report crossconnect.SignalChanged) {
	at := report.Input
	switch {
	case report.Condition == gmpls.SignalFail:
		delete(s[at.Port], at.Resource)
	case s[at.Port] == nil:
		s[at.Port] = map[gmpls.Resource]arrival{at.Resource: {report.Condition, report.Degraded}}
	default:
		s[at.Port][at.Resource] = arrival{report.Condition, report.Degraded}
	}
}

func (s signals) copyPort(port gmpls.Port, from signals) { s[port] = maps.Clone(from[port]) }

// changes returns the reports that take a port from one set of lit inputs to another.
func changes(port gmpls.Port, from, to map[gmpls.Resource]arrival) (reports []crossconnect.SignalChanged) {
	for resource := range from {
		if to[resource].condition == gmpls.SignalFail {
			reports = append(reports, crossconnect.SignalChanged{Input: gmpls.Endpoint{Port: port, Resource: resource}, Condition: gmpls.SignalFail})
		}
	}
	for resource, now := range to {
		if now != from[resource] {
			reports = append(reports, crossconnect.SignalChanged{
				Input: gmpls.Endpoint{Port: port, Resource: resource}, Condition: now.condition, Degraded: now.degraded,
			})
		}
	}
	slices.SortFunc(reports, func(a, b crossconnect.SignalChanged) int {
		return cmp.Or(a.Input.Compare(b.Input), cmp.Compare(a.Input.Resource.Container, b.Input.Resource.Container),
			cmp.Compare(a.Input.Resource.PortNumber, b.Input.Resource.PortNumber))
	})
	return reports
}

func (e *Engine) signalChanged(report crossconnect.SignalChanged) {
	e.lit.set(report)
	f := e.fibres[report.Input.Port]
	if f != nil && report.Input.Resource.IsWhole() {
		e.wake()
	}
	switch {
	case e.withheld:
	case f == nil:
		e.report(report)
	default:
		for _, shown := range f.group.fibres {
			if shown.shownFrom == f {
				report.Input.Port = shown.Port
				e.shown.set(report)
				e.report(report)
			}
		}
	}
}

// showSources tells the host what arrives at each source that the hardware has
// finished moving to.
func (e *Engine) showSources() {
	for _, port := range e.unprotected {
		e.show(port, port)
	}
	e.unprotected = nil
	for _, g := range e.groups {
		for _, w := range g.working {
			if w.shownFrom != w.source && !w.lagging {
				w.shownFrom = w.source
				e.show(w.Port, w.source.Port)
			}
		}
	}
}

func (e *Engine) show(port, source gmpls.Port) {
	for _, report := range changes(port, e.shown[port], e.lit[source]) {
		e.shown.set(report)
		e.report(report)
	}
}

// showAll returns the signals for a Synced.
func (e *Engine) showAll() (reports []crossconnect.SignalChanged) {
	clear(e.shown)
	e.unprotected = nil
	for port := range e.lit {
		e.shown.copyPort(port, e.lit)
	}
	for _, f := range e.fibres {
		if !f.lagging {
			f.shownFrom = f.source
		}
		e.shown[f.Port] = maps.Clone(e.lit[f.shownFrom.Port])
	}
	for _, port := range slices.Sorted(maps.Keys(e.shown)) {
		reports = append(reports, changes(port, nil, e.shown[port])...)
	}
	return reports
}
