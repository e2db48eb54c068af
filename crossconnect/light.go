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
		Receiving: p.lit[gmpls.Resource{}],
		Sending:   slices.ContainsFunc(outputs, func(out *hold) bool { return out.installed != nil && out.installed.hasSignal() }),
	}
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

func (h *hold) inUse() bool { return h.tenure != gmpls.Standby }

func (h *hold) monitored() bool {
	return slices.ContainsFunc(h.users, func(c *connection) bool { return c.monitored })
}

// hasSignal takes a client to be sending always.
func (h *hold) hasSignal() bool { return h.port.client != 0 || h.port.lit[h.reportedAs()] }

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
		p.lit[report.Input.Resource] = true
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
