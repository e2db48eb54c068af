package crossconnect

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// resync replaces our belief about the hardware with what was read from it.
// What matches one of our outputs is adopted, what is missing will be sent
// again, and what is someone else's is left alone. Any other of ours is a
// leftover if this is the first reading, and else a mistake to be removed,
// unless it is unproven.
func (s *Switch) resync(report Synced) {
	s.synced = true
	clear(s.batches)
	unclaimed := make(map[gmpls.CrossConnect]bool, len(report.Installed))
	for _, x := range slices.Concat(report.Installed, report.Foreign) {
		unclaimed[x] = true
	}
	doubts := make(map[gmpls.CrossConnect]provenance, len(report.Unproven)+len(report.Foreign))
	for _, x := range report.Foreign {
		doubts[x] = unmarked
	}
	for _, x := range report.Unproven {
		doubts[x] = unproven
	}
	var drifted []*hold
	for _, p := range s.known {
		for _, out := range slices.Clone(p.holds[gmpls.Output]) {
			found := out.findIn(unclaimed)
			if found != out.installed && !out.inFlight && len(out.users) > 0 {
				drifted = append(drifted, out)
			}
			s.settle(out, found)
			if found != nil {
				out.provenance = doubts[gmpls.CrossConnect{In: found.endpoint(), Out: out.endpoint()}]
			}
			s.touchOutput(out)
		}
		clear(p.lit)
		s.touchPort(p)
		for _, in := range p.holds[gmpls.Input] {
			for _, c := range in.users {
				s.touchFlow(c)
			}
		}
	}
	ours := leftover
	if s.everSynced {
		ours = notStray
		s.holdUnclaimed(report.Unproven, unclaimed, foreign, doubts)
	} else {
		s.holdUnclaimed(slices.DeleteFunc(slices.Clone(report.Unmarked), s.missesLines), unclaimed, leftover, doubts)
	}
	s.holdUnclaimed(report.Installed, unclaimed, ours, doubts)
	s.holdUnclaimed(report.Foreign, unclaimed, foreign, doubts)
	s.everSynced, s.otherOwners = true, report.OtherOwners
	s.noteOwnership()
	s.noteDrift(drifted)
	s.yieldToForeign()
	for _, signal := range report.Signals {
		s.signalChanged(signal)
	}
}

// missesLines reports whether a cross-connect touches no line port, so that it
// cannot be an LSP's.
func (s *Switch) missesLines(x gmpls.CrossConnect) bool {
	return s.anyPort(x.In.Port).line == nil && s.anyPort(x.Out.Port).line == nil
}

func (s *Switch) lostContact(why error) {
	s.synced = false
	if wrong, ok := errors.AsType[*WrongSwitchError](why); ok {
		s.otherOwners = wrong.Owners
		s.noteOwnership()
	}
}

// findIn returns the input, of those that the output may have had, from which
// the hardware feeds it, and strikes that cross-connect off.
func (h *hold) findIn(unclaimed map[gmpls.CrossConnect]bool) *hold {
	for _, in := range []*hold{h.installed, h.sent, h.wanted()} {
		if in == nil {
			continue
		}
		if x := (gmpls.CrossConnect{In: in.endpoint(), Out: h.endpoint()}); unclaimed[x] {
			delete(unclaimed, x)
			return in
		}
	}
	return nil
}

func (s *Switch) holdUnclaimed(list []gmpls.CrossConnect, unclaimed map[gmpls.CrossConnect]bool, why stray, doubts map[gmpls.CrossConnect]provenance) {
	for _, x := range list {
		if unclaimed[x] {
			delete(unclaimed, x)
			out := s.holdStray(x.Out, gmpls.Output, why)
			s.settle(out, s.holdStray(x.In, gmpls.Input, why))
			out.provenance = doubts[x]
			s.touchOutput(out)
		}
	}
}

// yieldToForeign gives up the flows whose output someone else has taken.
func (s *Switch) yieldToForeign() {
	for _, p := range s.known {
		for _, theirs := range p.holds[gmpls.Output] {
			if theirs.stray != foreign {
				continue
			}
			for _, ours := range p.holds[gmpls.Output] {
				if ours != theirs && ours.Resource.Overlaps(theirs.Resource) {
					for _, c := range ours.users {
						c.connected = false
						s.clock.After(0, func() { s.refuseFlow(c, fmt.Errorf("someone else has connected %v", theirs.endpoint())) })
					}
				}
			}
		}
	}
}

func (s *Switch) refuseFlow(c *connection, err error) {
	if !c.released {
		c.connected = false
		s.host.FlowRefused(c.flow, err)
	}
}

func (s *Switch) holdStray(at gmpls.Endpoint, facing gmpls.Facing, why stray) *hold {
	p := s.anyPort(at.Port)
	for _, h := range p.holds[facing] {
		if facing == gmpls.Input && h.Resource == at.Resource && h.stray == why { // a bridge
			return h
		}
	}
	h := &hold{Use: technology.Use{Resource: at.Resource}, port: p, facing: facing, stray: why}
	p.holds[facing] = append(p.holds[facing], h)
	s.touchPort(p)
	return h
}
