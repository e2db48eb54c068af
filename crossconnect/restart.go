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

// ReleaseLeftovers removes what no flow has recovered.
func (s *Switch) ReleaseLeftovers() {
	s.keepUnproven()
	for _, p := range s.known {
		for facing, holds := range p.holds {
			for _, h := range holds {
				if h.stray == leftover {
					h.stray = notStray
				}
				if gmpls.Facing(facing) == gmpls.Output {
					s.touchOutput(h)
				}
			}
		}
	}
}
