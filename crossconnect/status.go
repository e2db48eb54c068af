package crossconnect

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Entry is a cross-connect that the hardware has confirmed.
type Entry struct {
	gmpls.CrossConnect
	// Flow is what it carries. It is zero for a cross-connect that is foreign,
	// left from before a restart, or being removed.
	Flow    gmpls.Flow
	Foreign bool
}

// Entry returns the cross-connect that feeds an output, if there is one.
func (s *Switch) Entry(output gmpls.Endpoint) (Entry, bool) {
	if p := s.ports[output.Port]; p != nil {
		for _, h := range p.holds[gmpls.Output] {
			if h.Resource == output.Resource && h.installed != nil {
				return h.entry(), true
			}
		}
	}
	return Entry{}, false
}

func (h *hold) entry() Entry {
	e := Entry{CrossConnect: h.crossConnect(), Foreign: h.stray == foreign}
	if c := h.selected(); c != nil && c.input() == h.installed {
		e.Flow = c.flow
	} else if i := slices.IndexFunc(h.users, func(c *connection) bool { return c.in == h.installed }); i >= 0 {
		e.Flow = h.users[i].flow
	}
	return e
}

func (s *Switch) announce(out *hold) {
	if s.outputChanged != nil {
		s.outputChanged(out.endpoint())
	}
}
