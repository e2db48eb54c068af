package simhw

import (
	"cmp"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// monitor watches an input of a line, and reports a change that has lasted for
// the detect time.
type monitor struct {
	port     *port
	resource gmpls.Resource
	verdict
	reported verdict
	detect   *timer.Timer

	added   Decibels
	errors  float64
	counted time.Time
}

// verdict is what a monitor makes of an input.
type verdict struct {
	lit, degraded bool
	trace         string
}

func (v verdict) condition() gmpls.Condition {
	if v.lit {
		return gmpls.SignalOK
	}
	return gmpls.SignalFail
}

func (m *monitor) observe(lit bool, added Decibels, trace string) {
	if lit != m.lit || added != m.added {
		m.count()
		m.added = added
		if lit && m.reported.lit { // The meters move, though no report may follow.
			defer m.port.owner.changed()
		}
	}
	now := verdict{lit, lit && added >= DegradeThreshold, trace}
	if now == m.verdict {
		return
	}
	// A trace that comes or goes does not put off the news of the light.
	running := now.lit == m.lit && now.degraded == m.degraded && m.detect != nil && m.detect.Running()
	if m.verdict = now; now == m.reported {
		m.detect.Stop()
		return
	}
	if m.detect == nil {
		m.detect = m.port.owner.plant.clock.NewTimer(m.report)
	}
	if !running {
		m.detect.Start(m.port.owner.config.DetectTime)
	}
}

// monitorOf returns nil for a channel that is neither lit nor in use.
func (p *port) monitorOf(resource gmpls.Resource) *monitor {
	switch resource {
	case gmpls.Resource{}:
		return &p.monitor
	case gmpls.WholeFibre:
		resource = gmpls.Resource{}
	}
	if c := p.channels[resource]; c != nil {
		return &c.monitor
	}
	return nil
}

// Degraded reports whether the switch last found the signal at an input to have
// lost DegradeThreshold or more on its way. A whole port is degraded if the best
// that arrives is, be that a supervisory channel.
func (s *Switch) Degraded(input gmpls.Endpoint) bool {
	if p := s.ports[input.Port]; p != nil {
		m := p.monitorOf(input.Resource)
		return m != nil && m.reported.degraded
	}
	return false
}

func (m *monitor) input() gmpls.Endpoint {
	return gmpls.Endpoint{Port: m.port.name, Resource: m.resource}
}

func (m *monitor) report() {
	m.reported = m.verdict
	m.port.tidy(m.resource)
	if hear := m.port.owner.listener.Signal; hear != nil {
		hear(m.input(), m.condition())
	}
	m.port.owner.changed()
}

// reset darkens the input without a report.
func (m *monitor) reset() {
	m.verdict, m.reported, m.errors = verdict{}, verdict{}, 0
	if m.detect != nil {
		m.detect.Stop()
	}
}

// Lit returns the line inputs, whole ports and channels, that the switch last
// reported as gmpls.SignalOK, sorted. Every other is in gmpls.SignalFail.
func (s *Switch) Lit() []gmpls.Endpoint {
	var lit []gmpls.Endpoint
	note := func(m *monitor) {
		if m.reported.lit {
			lit = append(lit, m.input())
		}
	}
	for _, p := range s.ports {
		note(&p.monitor)
		for _, c := range p.channels {
			note(&c.monitor)
		}
	}
	slices.SortFunc(lit, func(a, b gmpls.Endpoint) int {
		return cmp.Or(cmp.Compare(a.Port, b.Port), compareResources(a.Resource, b.Resource))
	})
	return lit
}
