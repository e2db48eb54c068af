package crossconnect

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Installed reports whether the hardware joins the input to the output. An
// output with no port matches any client port, and the one found is returned.
func (s *Switch) Installed(in, out gmpls.PortLabel, t technology.Traffic) (gmpls.Port, bool) {
	from, err := s.resolve(in, t, 0)
	if err != nil {
		return "", false
	}
	for _, p := range s.named(out.Port) {
		if out.Port == "" && p.client == 0 {
			continue
		}
		to, err := s.resolve(gmpls.PortLabel{Port: p.name, Label: out.Label}, t, len(from.parts))
		if from, _ = s.resolve(in, t, len(to.parts)); err != nil {
			return "", false
		}
		for _, h := range p.holds[gmpls.Output] {
			if h.Resource == to.parts[0].Resource && h.installed != nil &&
				h.installed.port == from.port && h.installed.Resource == from.parts[0].Resource {
				return p.name, true
			}
		}
	}
	return "", false
}

// Recover is Reserve for a flow that was there before a restart. It adopts
// leftovers that match its labels, and a cross-connect that matches whole even
// if the driver could not vouch for it.
func (s *Switch) Recover(claim gmpls.Claim, in, out gmpls.PortLabel, t technology.Traffic) error {
	_, installed := s.Installed(in, out, t)
	return s.reserve(claim, in, out, t, func(h *hold) bool { return h.stray == leftover || h.stray == foreign && installed })
}

// HasLeftovers reports whether a port, or with no name any port, still has a
// resource from before a restart that no flow has recovered.
func (s *Switch) HasLeftovers(name gmpls.Port) bool {
	isLeftover := func(h *hold) bool { return h.stray == leftover }
	return slices.ContainsFunc(s.named(name), func(p *port) bool { return p.has(isLeftover) })
}

// named returns the port of that name, or for no name every port.
func (s *Switch) named(name gmpls.Port) []*port {
	if p := s.ports[name]; p != nil {
		return []*port{p}
	} else if name != "" {
		return nil
	}
	return s.known
}

// leftovers yields each output whose cross-connect no flow has recovered. A flow
// may have its output or its input, as where several meet.
func (s *Switch) leftovers(yield func(*hold) bool) {
	for _, p := range s.known {
		for _, out := range p.holds[gmpls.Output] {
			if out.installed != nil && (out.stray == leftover || out.installed.stray == leftover) && !yield(out) {
				return
			}
		}
	}
}

// Leftovers yields each cross-connect from before a restart that no flow has
// recovered, and whether light is seen to arrive at it from a line.
func (s *Switch) Leftovers(yield func(x gmpls.CrossConnect, lit bool) bool) {
	for out := range s.leftovers {
		if in := out.installed; !yield(out.crossConnect(), in.port.client == 0 && in.arrival() >= degraded) {
			return
		}
	}
}

// ReleaseLeftovers removes what no flow has recovered.
func (s *Switch) ReleaseLeftovers() {
	s.ReleaseLeftoversIf(func(gmpls.CrossConnect) bool { return true })
}

// ReleaseLeftoversIf removes those of the Leftovers that match, and returns them.
// One that may be another node's is left alone instead.
func (s *Switch) ReleaseLeftoversIf(matches func(gmpls.CrossConnect) bool) (removed []gmpls.CrossConnect) {
	var going []*hold
	staying := map[*hold]bool{} // inputs
	for out := range s.leftovers {
		if matches(out.crossConnect()) {
			going = append(going, out)
		} else {
			staying[out.installed] = true
		}
	}
	for _, out := range going {
		if out.stray == leftover && out.provenance != proven {
			s.leaveAlone(out)
			continue
		}
		if out.stray == leftover {
			out.stray = notStray
		}
		if in := out.installed; in.stray == leftover && !staying[in] {
			in.stray = notStray
		}
		if s.touchOutput(out); out.wanted() != out.installed {
			removed = append(removed, out.crossConnect())
		}
	}
	return removed
}

// Abandon is Release for a flow that may have been recovered in error. Its
// cross-connects stay, as leftovers that another flow can recover.
func (s *Switch) Abandon(flow gmpls.Flow) {
	for c := s.flows[flow]; c != nil; c = c.next {
		if c.recovered && c.out.installed == c.in && !c.out.inFlight {
			if c.out.stray = leftover; len(c.in.users) == 1 {
				c.in.stray = leftover
			}
		}
	}
	s.Release(flow)
}

func (h *hold) crossConnect() gmpls.CrossConnect {
	return gmpls.CrossConnect{In: h.installed.endpoint(), Out: h.endpoint()}
}
