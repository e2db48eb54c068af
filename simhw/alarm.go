package simhw

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// monitor watches an input of a line, and reports a change that has lasted for
// the detect time.
type monitor struct {
	port     *port
	resource gmpls.Resource
	lit      bool
	reported gmpls.Condition
	detect   *timer.Timer
}

func (m *monitor) condition() gmpls.Condition {
	if m.lit {
		return gmpls.SignalOK
	}
	return gmpls.SignalFail
}

func (m *monitor) observe(lit bool) {
	if lit == m.lit {
		return
	}
	m.lit = lit
	if m.condition() == m.reported {
		m.detect.Stop()
		return
	}
	if m.detect == nil {
		m.detect = m.port.owner.plant.clock.NewTimer(m.report)
	}
	m.detect.Start(m.port.owner.config.DetectTime)
}

func (m *monitor) input() gmpls.Endpoint {
	return gmpls.Endpoint{Port: m.port.name, Resource: m.resource}
}

func (m *monitor) report() {
	m.reported = m.condition()
	m.port.tidy(m.resource)
	if hear := m.port.owner.listener.Signal; hear != nil {
		hear(m.input(), m.reported)
	}
	m.port.owner.changed()
}

// reset darkens the input without a report.
func (m *monitor) reset() {
	m.lit, m.reported = false, gmpls.SignalFail
	if m.detect != nil {
		m.detect.Stop()
	}
}

// Lit returns the line inputs, whole ports and channels, that the switch last
// reported as gmpls.SignalOK, sorted. Every other is in gmpls.SignalFail.
func (s *Switch) Lit() []gmpls.Endpoint {
	var lit []gmpls.Endpoint
	note := func(m *monitor) {
		if m.reported == gmpls.SignalOK {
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
