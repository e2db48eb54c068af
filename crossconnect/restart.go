package crossconnect

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Installed reports whether the hardware joins the input to the output. An
// output with no port matches any client port, and the one found is returned.
func (s *Switch) Installed(in, out gmpls.PortLabel, t technology.Traffic) (gmpls.Port, bool) {
	from, err := s.resolve(in, t)
	if err != nil {
		return "", false
	}
	to, err := s.resolve(out, t)
	for _, p := range s.known {
		if (out.Port != "" || p.client == 0) && (err != nil || p.name != out.Port) {
			continue
		}
		for _, h := range p.holds[gmpls.Output] {
			if h.Resource == to.Resource && h.installed != nil && h.installed.endpoint() == from {
				return p.name, true
			}
		}
	}
	return "", false
}

// resolve returns what a label means on a port, whether it is free or not.
func (s *Switch) resolve(at gmpls.PortLabel, t technology.Traffic) (gmpls.Endpoint, error) {
	if p := s.ports[at.Port]; p != nil && p.line != nil {
		resource, err := p.line.Fit(t, at.Label, technology.Unused)
		return gmpls.Endpoint{Port: at.Port, Resource: resource}, err
	}
	if _, err := gmpls.ParseClientPort(string(at.Port)); err != nil {
		return gmpls.Endpoint{}, fmt.Errorf("%w: there is no port %q", technology.ErrLabel, at.Port)
	}
	return gmpls.Endpoint{Port: at.Port}, nil
}

// Recover is Reserve for a flow that was there before a restart. It adopts
// leftovers that match its labels, and a cross-connect that matches whole even
// if the driver could not vouch for it.
func (s *Switch) Recover(flow gmpls.Flow, in, out gmpls.PortLabel, t technology.Traffic, priority gmpls.Priority) error {
	_, installed := s.Installed(in, out, t)
	var claims [2]claim
	for facing, at := range [2]gmpls.PortLabel{gmpls.Input: in, gmpls.Output: out} {
		end, err := s.resolve(at, t)
		if err != nil {
			return err
		}
		p := s.anyPort(at.Port)
		for _, h := range p.holds[facing] {
			adoptable := h.Resource == end.Resource && (h.stray == leftover || h.stray == foreign && installed)
			if h.Resource.Overlaps(end.Resource) && !adoptable && !h.draining() && !h.ownedBy(ownerOf(flow)) {
				return fmt.Errorf("%w: %v", technology.ErrInUse, end)
			}
		}
		claims[facing] = claim{p, technology.Use{Resource: end.Resource, Label: at.Label, Priority: priority}}
	}
	s.join(flow, claims[gmpls.Input], claims[gmpls.Output]).recovered = true
	return nil
}

// HasLeftovers reports whether a port, or with no name any port, still has a
// resource from before a restart that no flow has recovered.
func (s *Switch) HasLeftovers(name gmpls.Port) bool {
	ports := s.known
	if p := s.ports[name]; p != nil {
		ports = []*port{p}
	} else if name != "" {
		return false
	}
	isLeftover := func(h *hold) bool { return h.stray == leftover }
	return slices.ContainsFunc(ports, func(p *port) bool {
		return slices.ContainsFunc(p.holds[gmpls.Input], isLeftover) || slices.ContainsFunc(p.holds[gmpls.Output], isLeftover)
	})
}

// ReleaseLeftovers removes what no flow has recovered.
func (s *Switch) ReleaseLeftovers() {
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
