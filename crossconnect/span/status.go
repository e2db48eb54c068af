package span

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// minPatience, plus two round trips, is how long a fault is kept from the host
// while the neighbour does not join in the switchover.
const minPatience = 200 * time.Millisecond

// Status is the part that a fibre pair plays in its link's protection.
type Status struct {
	Spare bool
	// Carries is the working port whose signals are sent on the fibre. It is
	// empty for a spare that is free.
	Carries gmpls.Port
	// Selected says that those signals are also received from it.
	Selected bool
	// Lit says that light arrives at the port itself.
	Lit bool
	// Unknown says that the switch has no reading of the port.
	Unknown bool
	// Mismatch says why the two ends do not agree on the link's protection.
	Mismatch string

	// The rest is for a working port, with whatever fibres carry its signals.

	// Remote is the neighbour's working interface, or zero until it is known.
	Remote gmpls.InterfaceID
	// Usable says that it may take new services.
	Usable bool
	// InputFailed and OutputFailed are faults that the span cannot mend.
	InputFailed, OutputFailed bool
	// Restoring is set during the wait-to-restore.
	Restoring bool
	// Exposed says that no other fibre could take over from the one in use.
	Exposed bool
}

// Status returns the status of a port, or false if its link is not protected.
func (e *Engine) Status(port gmpls.Port) (Status, bool) {
	f := e.fibres[port]
	if f == nil {
		return Status{}, false
	}
	status := f.status
	status.Spare = slices.Contains(f.group.spares, f)
	return status, true
}

// judge brings each Status up to date, and reports whether any has changed.
func (g *group) judge() (changed bool) {
	mismatch := g.mismatch
	if g.peer.Scheme == 0 && g.tries >= eagerTries && slices.ContainsFunc(g.fibres, func(f *fibre) bool { return f.Usable }) {
		mismatch = "the neighbour does not answer about the link's protection"
	}
	for i, f := range g.fibres {
		var s Status
		if i < len(g.working) {
			s = f.verdict()
		} else if f.carries != nil {
			s = Status{Carries: f.carries.Port, Selected: f.carries.shownFrom == f}
		}
		s.Lit, s.Unknown, s.Mismatch = f.lit(), f.condition() == gmpls.SignalUnknown, mismatch
		f.status, changed = s, changed || s != f.status
	}
	return changed
}

func (f *fibre) verdict() Status {
	s := Status{Carries: f.Port, Selected: f.shownFrom == f, Remote: f.Remote, Restoring: f.restore.Running()}
	if f.far != nil {
		s.Remote = f.far.ID
	}
	lost := f.broken()
	spare := f.cover()
	if spare != nil {
		lost &= spare.broken()
	}
	s.InputFailed, s.OutputFailed = f.blamed() && lost&inward != 0, f.TransmitFault && lost&outward != 0
	s.Usable = lost == 0 && f.known() && (f.Usable || spare != nil && spare.Usable)
	s.Exposed = f.broken() != 0 || !slices.ContainsFunc(f.group.spares, func(spare *fibre) bool {
		return (spare.pair == nil || spare.pair == f) && spare.Usable && spare.broken() == 0 && (spare.carries == nil || spare.carries.broken() == 0)
	})
	return s
}

// known reports whether a new signal on a working port would come out only
// where it should.
func (f *fibre) known() bool {
	// What the host holds under a spare's name has a label that it takes for free.
	unclaimed := slices.ContainsFunc(f.group.spares, func(s *fibre) bool { return s.loaded })
	// A fibre that is cut one way never becomes usable, but its other way is tested.
	tested := f.source.proven || f.source.dark() || f.source.Remote != 0 && f.source.broken() != 0
	return f.far != nil && f.group.mismatch == "" && tested && !unclaimed
}

// cover returns the spare that stands in for a working fibre, or is about to.
func (f *fibre) cover() *fibre {
	g, s := f.group, f.spare()
	if s != nil && (!s.trusted() || !g.engine.inContact && f.lagging) {
		s = nil
	}
	// A neighbour that has restarted may hold the spare without knowing for whom.
	agreed := s != nil && (g.permanent() || s.far == nil || s.far.has(entryTaken) && !s.far.has(entryLeaving))
	if f.broken() == 0 || agreed && (g.permanent() || s.broken()&f.broken() == 0) {
		f.patience.Stop()
		f.waited = false
		return s
	}
	if hoped := f.hope(); hoped != nil {
		if !f.waited {
			f.waited = true
			f.patience.Start(minPatience + 4*g.Delay)
		}
		if f.patience.Running() && !f.status.InputFailed && !f.status.OutputFailed {
			return hoped
		}
	}
	if agreed {
		return s
	}
	return nil
}

// hope returns a spare that the master should be giving to a failed fibre.
func (f *fibre) hope() *fibre {
	g := f.group
	for _, s := range g.spares {
		if g.mismatch == "" && g.engine.inContact && s.serves(f) && (s.carries == f || s.yieldsTo(f)) {
			return s
		}
	}
	return nil
}
