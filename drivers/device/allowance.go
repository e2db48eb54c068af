package device

import (
	"slices"
	"time"
)

const (
	// longestAllowance is the most that a device is given unless ConfirmTimeout says so.
	longestAllowance = 10 * time.Minute
	// allowanceGrowth is steep because each step costs a failed setup, and the device
	// may still have to work off the commit that was given up.
	allowanceGrowth = 4
)

// allowance is how long a change may take to show in the device's state. It starts
// at the least, and can grow only if ConfirmTimeout was not given.
type allowance struct {
	least, most time.Duration
	// needed has what each of the latest commits showed the device to need.
	needed [commitsMeasured]time.Duration
}

func (a *allowance) current() time.Duration {
	return max(a.least, min(slices.Max(a.needed[:]), a.most))
}

func (a *allowance) note(needed time.Duration) {
	copy(a.needed[1:], a.needed[:])
	a.needed[0] = needed
}

func (d *Driver) confirmTimeout() time.Duration {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.allowance.current()
}

// allowMore follows a change that outlasted its time on a device that answers reads.
// It is called once the rollback is over too, so that it never prolongs that.
func (d *Driver) allowMore(outlasted time.Duration) {
	d.mutex.Lock()
	before := d.allowance.current()
	if outlasted >= before { // The changes of one commit count once.
		d.allowance.note(allowanceGrowth * outlasted)
	}
	after := d.allowance.current()
	d.mutex.Unlock()
	if after > before {
		d.options.Logger.Warn("the device answers but a change took too long, so the next is given longer", "confirm-timeout", after)
	}
}
