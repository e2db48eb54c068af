package crossconnect

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// PortStatus is what fault localisation needs to know of a line port.
type PortStatus struct {
	// Allocated is set while any part of the port is taken.
	Allocated bool
	// Expecting is set while a monitored flow comes in by the port.
	Expecting bool
	// Receiving is set while any light arrives.
	Receiving bool
	// Sending is set while a signal is connected to the port's output.
	Sending bool
}

// Status returns the status of a line port.
func (s *Switch) Status(name gmpls.Port) PortStatus {
	p := s.ports[name]
	if p == nil {
		return PortStatus{}
	}
	inputs, outputs := p.holds[gmpls.Input], p.holds[gmpls.Output]
	return PortStatus{
		Allocated: slices.ContainsFunc(inputs, (*hold).inUse) || slices.ContainsFunc(outputs, (*hold).inUse),
		Expecting: slices.ContainsFunc(inputs, (*hold).monitored),
		Receiving: p.receives(gmpls.Resource{}),
		Sending:   slices.ContainsFunc(outputs, func(out *hold) bool { return out.installed != nil && out.installed.hasSignal() }),
	}
}

// SendsClean reports whether a signal that is not degraded is connected to the
// output of a line port.
func (s *Switch) SendsClean(name gmpls.Port) bool {
	p := s.ports[name]
	return p != nil && slices.ContainsFunc(p.holds[gmpls.Output], func(out *hold) bool {
		return out.installed != nil && out.installed.hasCleanSignal()
	})
}

// InUse returns what is taken of a line port in either direction, by us or by
// anyone else. What only stands by is left out.
func (s *Switch) InUse(name gmpls.Port) (taken []gmpls.Resource) {
	if p := s.ports[name]; p != nil {
		for _, h := range slices.Concat(p.holds[:]...) {
			if h.inUse() {
				taken = append(taken, h.Resource)
			}
		}
	}
	return taken
}

// Monitor says whether darkness at the flow's input is a fault. It is not
// while the flow is being set up or torn down.
func (s *Switch) Monitor(flow gmpls.Flow, on bool) {
	for c := s.flows[flow]; c != nil && c.monitored != on; c = c.next {
		c.monitored = on
		s.touchPort(c.in.port)
	}
}

// Signal returns the condition of the signal at the flow's input.
func (s *Switch) Signal(flow gmpls.Flow) gmpls.Condition {
	if s.every(flow, func(c *connection) bool { return c.in.hasSignal() }) {
		return gmpls.SignalOK
	}
	return gmpls.SignalFail
}

// Degraded reports whether the signal at the flow's input arrives, but with too
// many errors. The Host hears of a change by FlowChanged.
func (s *Switch) Degraded(flow gmpls.Flow) bool {
	return s.Signal(flow) == gmpls.SignalOK && !s.every(flow, func(c *connection) bool { return c.in.hasCleanSignal() })
}

// receives reports whether a signal arrives. Its value in lit says whether it is clean.
func (p *port) receives(resource gmpls.Resource) bool {
	_, arrives := p.lit[resource]
	return arrives
}

func (h *hold) inUse() bool { return h.tenure != gmpls.Standby }

func (h *hold) monitored() bool {
	return slices.ContainsFunc(h.users, func(c *connection) bool { return c.monitored })
}

// hasSignal takes a client to be sending always.
func (h *hold) hasSignal() bool { return h.port.client != 0 || h.port.receives(h.reportedAs()) }

func (h *hold) hasCleanSignal() bool { return h.port.client != 0 || h.port.lit[h.reportedAs()] }

func (h *hold) reportedAs() gmpls.Resource {
	if h.Resource.IsWhole() {
		return gmpls.WholeFibre
	}
	return h.Resource
}

func (s *Switch) signalChanged(report SignalChanged) {
	p := s.anyPort(report.Input.Port)
	if p.lit == nil {
		p.lit = map[gmpls.Resource]bool{}
	}
	if report.Condition == gmpls.SignalFail {
		delete(p.lit, report.Input.Resource)
	} else {
		p.lit[report.Input.Resource] = !report.Degraded
	}
	s.touchPort(p)
	for _, in := range p.holds[gmpls.Input] {
		if in.reportedAs() == report.Input.Resource {
			for _, c := range in.users {
				s.touchPort(c.out.port)
				s.touchFlow(c)
			}
		}
	}
}
