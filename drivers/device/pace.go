package device

import (
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
)

// commitsMeasured is how many of the latest commits the measured pace covers.
const commitsMeasured = 8

var (
	_ crossconnect.Pacer  = (*Driver)(nil)
	_ crossconnect.Merger = (*Driver)(nil)
)

// Pace tells how long a commit may take, and how long the latest have taken.
func (d *Driver) Pace() crossconnect.Pace {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return crossconnect.Pace{Limit: d.options.Timeout + d.allowance.current() + d.layout.SwitchTime + d.tuning.limit(), Measured: slices.Max(d.took[:])}
}

// noteCommit takes the time of a change that has been confirmed. Those of one
// commit began together, and count once.
func (d *Driver) noteCommit(began time.Time) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	// A commit that is in time keeps the allowance up, and never raises it.
	took := time.Since(began)
	needed := min(2*took, d.allowance.current())
	if began != d.lastBegan {
		copy(d.took[1:], d.took[:])
		d.allowance.note(needed)
	}
	d.took[0], d.lastBegan, d.allowance.needed[0] = took, began, max(d.allowance.needed[0], needed)
}

// Busy reports whether a commit is under way.
func (d *Driver) Busy() bool {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.inbox == nil || d.inbox.load == free {
		return false
	}
	d.inbox.load = awaited
	return true
}

// load says whether a session would take a batch at once.
type load uint8

const (
	free load = iota
	committing
	// awaited is committing, with a caller that has been promised Ready.
	awaited
)

func (s *session) setLoad(now load) {
	s.mutex.Lock()
	promised := s.inbox.load == awaited
	s.inbox.load = now
	s.mutex.Unlock()
	if promised {
		s.speaking.Lock()
		defer s.speaking.Unlock()
		s.post(s.inbox, crossconnect.Ready{})
	}
}
