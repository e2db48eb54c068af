package span

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// minGuard is the least time for which a spare rests between two working
// fibres. A message can overtake the last of the old light.
const minGuard = 50 * time.Millisecond

// allocation says what a spare is used for. It passes from one working fibre to
// another only by way of being empty at both ends (RFC 4426 §2.6).
type allocation struct {
	carries *fibre
	bridged bool
	// leaving is set from the order to release it until it is empty. The master
	// first gave that order in the message of version orderedIn.
	leaving   bool
	orderedIn uint64
	// refused is set for a while after the hardware would not connect it.
	refused bool

	// guard runs from when it was last taken, and holds for all but last.
	guard    *timer.Timer
	wasTaken bool
	last     *fibre
}

func (g *group) master() bool { return g.engine.config.Node > g.Neighbour }

// decide moves the spares and the selectors as far as the facts allow.
func (g *group) decide() {
	agreeing := !g.permanent() && g.informed && g.mismatch == ""
	if agreeing && g.master() {
		g.reviewSpares()
		g.allot()
	} else if agreeing && g.peer.Flags&flagInformed != 0 {
		for _, s := range g.spares {
			s.follow()
		}
	}
	for _, w := range g.working {
		w.choose()
	}
	for _, s := range g.spares {
		if agreeing && s.leaving {
			s.release()
		}
	}
}

func (f *fibre) give(w *fibre) {
	f.carries, f.last, f.bridged, f.leaving = w, w, true, false
	if f.feeding { // as found after a restart
		w.source = f
	}
}

// recall orders both ends to leave a spare.
func (f *fibre) recall() {
	f.group.version++
	f.leaving, f.orderedIn = true, f.group.version
}

// release keeps the bridge for as long as the far end selects from it, and the
// spare for as long as either switch has anything on it.
func (f *fibre) release() {
	g := f.group
	if f.far == nil || g.master() && g.peer.EchoVersion < f.orderedIn {
		return
	}
	f.bridged = f.bridged && f.far.has(entrySelected)
	if !f.bridged && !f.occupied() && (!g.master() || !f.far.has(entryTaken)) {
		f.carries, f.leaving = nil, false
		g.engine.wake()
	}
}

// follow has the slave do with a spare as the master says (RFC 4426 §2.4).
func (f *fibre) follow() {
	wanted, leaving := f.carriesThere(), f.far.has(entryLeaving)
	switch {
	case f.far == nil || wanted == nil && f.far.has(entryTaken):
		// One end has restarted, and has yet to learn which fibre is meant.
	case f.carries != nil && f.carries != wanted:
		f.leaving = true
	case wanted != nil && !leaving && (f.carries == nil || f.leaving):
		f.give(wanted)
	case wanted != nil && f.carries == nil && f.occupied():
		f.give(wanted)
		f.leaving = true
	case f.carries != nil:
		f.leaving = leaving
	}
}

// reviewSpares has the master take back the spares that do no good.
func (g *group) reviewSpares() {
	for _, s := range g.spares {
		if there := s.carriesThere(); s.carries == nil && there != nil {
			s.give(there) // by our predecessor
		}
		if s.carries != nil && !s.leaving && s.far != nil && s.carries.far != nil && !s.useful() {
			s.recall()
		}
		taken := s.taken() || s.far.has(entryTaken)
		if s.wasTaken && !taken {
			s.guard.Start(max(minGuard, 2*g.Delay))
		}
		s.wasTaken = taken
	}
}

func (f *fibre) useful() bool {
	if need := f.carries.broken(); need != 0 {
		return !f.barred() && need&^f.broken() != 0
	}
	return f.selected() || f.far.has(entrySelected)
}

// allot has the master find a spare for each failed fibre, first for those with
// traffic.
func (g *group) allot() {
	spares := slices.Clone(g.spares)
	for _, loaded := range []bool{true, false} {
		for _, w := range g.working {
			if old := w.spare(); w.loaded == loaded && w.broken() != 0 && (old == nil || !old.serves(w)) {
				spares = w.claim(spares)
			}
		}
	}
}

// claim takes the spare that can be had soonest, and returns the others.
func (f *fibre) claim(spares []*fibre) []*fibre {
	first := func(suits func(s *fibre) bool) int {
		return slices.IndexFunc(spares, func(s *fibre) bool { return s.serves(f) && suits(s) })
	}
	i := first(func(s *fibre) bool { return s.readyFor(f) })
	if i >= 0 {
		if old := f.spare(); old != nil {
			old.recall()
		}
		spares[i].give(f)
	} else if i = first(func(s *fibre) bool { return s.carries == nil || s.leaving }); i < 0 {
		if i = first(func(s *fibre) bool { return s.yieldsTo(f) }); i < 0 {
			return spares
		}
		spares[i].recall()
	}
	return slices.Delete(spares, i, i+1)
}

// serves reports whether a spare is sound wherever the working fibre is not.
func (f *fibre) serves(w *fibre) bool {
	return (f.pair == nil || f.pair == w) && f.far != nil && w.far != nil && !f.barred() && f.broken()&w.broken() == 0
}

func (f *fibre) readyFor(w *fibre) bool {
	if f.carries != nil {
		return f.carries == w
	}
	return !f.wasTaken && (!f.guard.Running() || f.last == w || f.pair == w)
}

// yieldsTo reports whether a failed fibre has the better claim to a spare. A
// failure outranks a wait-to-restore, and a fibre with traffic one without.
func (f *fibre) yieldsTo(w *fibre) bool {
	holder := f.carries
	return holder == nil || f.leaving || holder.broken() == 0 || w.loaded && !holder.loaded ||
		w.loaded == holder.loaded && !f.serves(holder)
}

func (f *fibre) taken() bool { return f.carries != nil || f.occupied() }

func (f *fibre) selected() bool { return f.feeding || f.carries != nil && f.carries.source == f }

func (f *fibre) barredHere() bool { return f.foreign || f.refused }

func (f *fibre) barred() bool { return f.barredHere() || f.far.has(entryBarred) }

// carriesThere returns the working fibre that the neighbour has given a spare to.
func (f *fibre) carriesThere() *fibre {
	for _, w := range f.group.working {
		if f.far != nil && w.far != nil && w.far.ID == f.far.Carries {
			return w
		}
	}
	return nil
}
