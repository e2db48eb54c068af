package timer

import "time"

// Clock is one owner's view of a queue. Stopping it stops all of that owner's
// timers, as a crash would.
type Clock struct {
	queue   *Queue
	stopped bool
}

// NewClock returns a clock that runs on the queue.
func (q *Queue) NewClock() *Clock { return &Clock{queue: q} }

// Now returns the time.
func (c *Clock) Now() time.Time { return c.queue.Now() }

// NewTimer returns a timer, not yet running, that calls fire.
func (c *Clock) NewTimer(fire func()) *Timer { return &Timer{clock: c, fire: fire} }

// After calls fire once after d. It counts as work; see Timer.Start. With no
// delay, fire runs as soon as what is already due has run.
func (c *Clock) After(d time.Duration, fire func()) { c.NewTimer(fire).Start(d) }

// Stop stops the clock's timers, and lets none start again.
func (c *Clock) Stop() {
	c.stopped = true
	var own []*Timer
	for _, e := range c.queue.heap {
		if e.timer.clock == c {
			own = append(own, e.timer)
		}
	}
	for _, t := range own {
		t.Stop()
	}
}

// Timer calls a function once, some time after each start.
type Timer struct {
	clock    *Clock
	fire     func()
	position int // in the heap, from 1; 0 when stopped
	work     bool
}

// Start sets the timer to fire after d, instead of at any earlier setting. The
// queue is not quiet while it runs, so it is for work that is on its way: a
// batch to send, or an acknowledgement that should come soon.
func (t *Timer) Start(d time.Duration) { t.start(d, true) }

// StartIdle is Start for a timer that also runs in a network at rest: Hellos,
// refreshes, retries, and retransmissions to a neighbour that seems gone.
func (t *Timer) StartIdle(d time.Duration) { t.start(d, false) }

func (t *Timer) start(d time.Duration, work bool) {
	t.Stop()
	if !t.clock.stopped {
		t.work = work
		t.clock.queue.insert(t, d)
	}
}

// Stop stops the timer, if it runs. A nil timer never does.
func (t *Timer) Stop() {
	if t.Running() {
		t.clock.queue.remove(t)
	}
}

// Running reports whether the timer is yet to fire.
func (t *Timer) Running() bool { return t != nil && t.position != 0 }
