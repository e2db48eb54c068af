package span

import (
	"cmp"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

const defaultWaitToRestore = 5 * time.Minute

// selector picks the fibre from which a working fibre's signals are taken.
type selector struct {
	// source is the choice, and shownFrom the last that the hardware carried out.
	source, shownFrom *fibre
	restore           *timer.Timer
	// patience runs while the neighbour has yet to join in a switchover. It runs
	// once for each, as waited records.
	patience *timer.Timer
	waited   bool
}

// spare returns the spare that a working fibre has been given, if any.
func (f *fibre) spare() *fibre {
	for _, s := range f.group.spares {
		if s.carries == f && !s.leaving {
			return s
		}
	}
	return nil
}

// trusted reports whether all that can come by a spare is what it carries here.
func (f *fibre) trusted() bool {
	there := f.carriesThere()
	return f.group.mismatch == "" && !f.barred() && (there == nil || there == f.carries)
}

// choose leaves a source only for one that is better, so the sound direction of
// a fibre that is cut one way is never touched.
func (f *fibre) choose() {
	s := f.spare()
	if s != nil && !s.trusted() {
		s = nil
	}
	switch {
	case s == nil:
		f.source = f
	case s.betterThan(f):
		f.source = s
	case f.betterThan(s), f.source != s:
		f.source = f
	}
	if f.source == f || f.group.permanent() || f.dark() || !f.Usable {
		f.restore.Stop()
	} else if !f.restore.Running() {
		f.restore.StartIdle(cmp.Or(f.group.WaitToRestore, defaultWaitToRestore))
	}
}

func (f *fibre) betterThan(other *fibre) bool {
	if f.group.permanent() && f.lit() && other.condition() == gmpls.SignalFail {
		// The same signals went into both, so no fault need be localised.
		return !f.Miswired
	}
	return other.dark() && !f.dark()
}

// revert is the roll of a bridge-and-roll: the far end never stopped sending on
// the working fibre.
func (f *fibre) revert() {
	f.source = f
	f.group.engine.wake()
}
