// Package simhw simulates switches, the fibres between them and the clients at
// their edges. Batches of cross-connects, cuts and repairs go in. Out come
// alarms for the controllers and, for tests and reports, what each client
// really received: its outages, and any signal that was not its own.
//
// It knows nothing of GMPLS. All time is that of a timer.Clock, whose queue is
// not quiet while a batch, a change of light or an alarm is on its way. Nothing
// here is safe for concurrent use.
package simhw

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// Plant is a set of switches and the fibres between them.
type Plant struct {
	clock      *timer.Clock
	switches   map[string]*Switch
	spans      int
	receptions map[SignalID]*reception
	violations []Violation
	watchers   []func()
}

// Violation is something that no controller may ever bring about: a signal at
// the wrong client, or an order to put two signals on one output.
type Violation struct {
	At     time.Time
	Switch string
	Port   gmpls.Port
	// Text is a sentence that says what happened, and where.
	Text string
}

// NewPlant returns an empty plant. The clock should be the plant's own, since
// hardware runs on when a controller stops.
func NewPlant(clock *timer.Clock) *Plant {
	return &Plant{clock: clock, switches: map[string]*Switch{}, receptions: map[SignalID]*reception{}}
}

// Switch returns the switch of that name, or nil.
func (p *Plant) Switch(name string) *Switch { return p.switches[name] }

// Violations returns every violation so far, the oldest first.
func (p *Plant) Violations() []Violation { return slices.Clone(p.violations) }

func (p *Plant) violate(at *port, text string) {
	p.violations = append(p.violations, Violation{At: p.clock.Now(), Switch: at.owner.Name(), Port: at.name, Text: text})
}
