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
	// Unknown is set while the switch has no reading of the port, so that it is
	// neither Receiving nor dark.
	Unknown bool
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
		Receiving: p.arrival(gmpls.Resource{}) >= degraded,
		Unknown:   p.arrival(gmpls.Resource{}) == unknown,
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
		s.touchShared(c.out)
	}
}

// Signal returns the condition of the signal at the flow's input. It is
// SignalUnknown if no member is dark, and the switch has no reading of one.
func (s *Switch) Signal(flow gmpls.Flow) gmpls.Condition {
	switch s.worst(flow) {
	case dark:
		return gmpls.SignalFail
	case unknown:
		return gmpls.SignalUnknown
	}
	return gmpls.SignalOK
}

// Degraded reports whether the signal at the flow's input arrives, but with too
// many errors. The Host hears of a change by FlowChanged.
func (s *Switch) Degraded(flow gmpls.Flow) bool { return s.worst(flow) == degraded }

// arrival is how a signal arrives, from the worst to the best.
type arrival uint8

const (
	dark arrival = iota
	unknown
	degraded
	clean
)

func (s *Switch) worst(flow gmpls.Flow) arrival {
	worst := clean
	if !s.every(flow, func(c *connection) bool {
		worst = min(worst, c.in.arrival())
		return true
	}) {
		return dark
	}
	return worst
}

func (p *port) arrival(resource gmpls.Resource) arrival {
	if a, listed := p.lit[resource]; listed || resource.IsWhole() {
		return a
	}
	return p.lit[Unlisted]
}

func (h *hold) inUse() bool { return h.tenure != gmpls.Standby }

func (h *hold) monitored() bool {
	return slices.ContainsFunc(h.users, func(c *connection) bool { return c.monitored })
}

// arrival takes a client to be sending always.
func (h *hold) arrival() arrival {
	if h.port.client != 0 {
		return clean
	}
	return h.port.arrival(h.reportedAs())
}

// presumed goes by the port, where the switch has no reading of the input itself.
func (h *hold) presumed() arrival {
	if a := h.arrival(); a != unknown {
		return a
	}
	return h.port.arrival(gmpls.Resource{})
}

func (h *hold) hasSignal() bool { return h.presumed() >= degraded }

func (h *hold) hasCleanSignal() bool { return h.presumed() == clean }

func (h *hold) reportedAs() gmpls.Resource {
	if h.Resource.IsWhole() {
		return gmpls.WholeFibre
	}
	return h.Resource
}

func (s *Switch) signalChanged(report SignalChanged) {
	p := s.anyPort(report.Input.Port)
	if p.lit == nil {
		p.lit = map[gmpls.Resource]arrival{}
	}
	switch at := report.Input.Resource; {
	case report.Condition == gmpls.SignalFail:
		delete(p.lit, at)
	case report.Condition == gmpls.SignalUnknown:
		p.lit[at] = unknown
	case report.Degraded:
		p.lit[at] = degraded
	default:
		p.lit[at] = clean
	}
	s.touchPort(p)
	for _, in := range p.holds[gmpls.Input] {
		if at := report.Input.Resource; at == in.reportedAs() || at == Unlisted || at.IsWhole() && in.arrival() == unknown {
			for _, c := range in.users {
				s.touchPort(c.out.port)
				s.touchFlow(c)
				s.touchShared(c.out)
			}
		}
	}
}
