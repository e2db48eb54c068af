package ospf

import (
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// patience is the number of unanswered tries after which a neighbour seems
// gone. With a fifth of all packets lost, a live one seems so about once in a
// billion exchanges.
const patience = 20

// retry times the repeats of something that awaits an answer. It counts as work
// until the neighbour seems gone, and then slows to the Hello interval.
type retry struct {
	*timer.Timer
	timers *InterfaceTimers
	tries  int
}

func (i *iface) newRetry(fire func()) retry {
	return retry{Timer: i.engine.clock.NewTimer(fire), timers: &i.Timers}
}

// first awaits the answer to something new.
func (r *retry) first() {
	r.tries = 0
	r.wait(r.timers.Retransmit)
}

// again awaits the answer to a repeat.
func (r *retry) again() {
	r.tries++
	r.wait(r.timers.Retransmit)
}

func (r *retry) wait(d time.Duration) {
	if r.tries < patience {
		r.Start(d)
	} else {
		r.StartIdle(max(d, r.timers.Hello))
	}
}
