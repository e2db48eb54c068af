// Package dwell tells whether a condition has held, without a break, for some
// time. Hold-off and wait-to-restore are both that (RFC 4427 §4.16).
package dwell

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// Timer watches one condition.
type Timer struct {
	timer   *timer.Timer
	work    bool
	started bool
}

// New returns a Timer for a long wait, which calls wake when it is over.
func New(clock *timer.Clock, wake func()) Timer { return Timer{timer: clock.NewTimer(wake)} }

// NewBrief returns a Timer whose wait counts as work on its way.
func NewBrief(clock *timer.Clock, wake func()) Timer {
	return Timer{timer: clock.NewTimer(wake), work: true}
}

// Passed is told the condition whenever it may have changed.
func (d *Timer) Passed(condition bool, wait time.Duration) bool {
	switch begins := condition && !d.started; {
	case begins && wait > 0 && d.work:
		d.timer.Start(wait)
	case begins && wait > 0:
		d.timer.StartIdle(wait)
	case !condition:
		d.timer.Stop()
	}
	d.started = condition
	return condition && !d.timer.Running()
}

// Reset forgets how long the condition has held.
func (d *Timer) Reset() {
	d.timer.Stop()
	d.started = false
}

// maxDoublings bounds a lengthened wait at eight times the one asked for.
const maxDoublings = 3

// Wary is a Timer that waits twice as long after each break in the condition,
// so that traffic does not keep returning to a link that flaps.
type Wary struct {
	Timer
	doublings int
}

// Passed is Timer.Passed with the lengthened wait.
func (w *Wary) Passed(condition bool, wait time.Duration) bool {
	if !condition && w.timer.Running() {
		w.doublings = min(w.doublings+1, maxDoublings)
	}
	passed := w.Timer.Passed(condition, max(wait, wait<<w.doublings))
	if passed {
		w.doublings = 0
	}
	return passed
}
