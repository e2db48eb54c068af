package crossconnect

import (
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// resync replaces our belief about the hardware with what was read from it.
// What matches one of our outputs is adopted, what is missing will be sent
// again, and the rest is someone else's.
func (s *Switch) resync(report Synced) {
	s.synced = true
	clear(s.batches)
	unclaimed := make(map[gmpls.CrossConnect]bool, len(report.Installed))
	for _, x := range report.Installed {
		unclaimed[x] = true
	}
	for _, p := range s.known {
		for _, out := range slices.Clone(p.holds[gmpls.Output]) {
			s.settle(out, out.findIn(unclaimed))
			s.touchOutput(out)
		}
		clear(p.lit)
		s.touchPort(p)
	}
	for _, x := range report.Installed {
		if unclaimed[x] {
			delete(unclaimed, x)
			s.settle(s.holdForeign(x.Out, gmpls.Output), s.holdForeign(x.In, gmpls.Input))
		}
	}
	for _, signal := range report.Signals {
		s.signalChanged(signal)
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

func (s *Switch) holdForeign(at gmpls.Endpoint, facing gmpls.Facing) *hold {
	p := s.anyPort(at.Port)
	h := &hold{Use: technology.Use{Resource: at.Resource}, port: p, facing: facing, foreign: true}
	p.holds[facing] = append(p.holds[facing], h)
	s.touchPort(p)
	return h
}
