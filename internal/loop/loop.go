// Package loop runs a timer queue in step with the real clock, and lets other
// goroutines hand it work. Whatever lives on the queue belongs to the loop.
package loop

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// Levels is the number of urgencies that Offer takes. Post and Call are as
// urgent as level 1.
const Levels = 3

// backlog is how much offered work of one urgency may wait.
const backlog = 1 << 16

// turn is how long waiting work may keep the timers back.
const turn = 500 * time.Microsecond

// A timer that is late by stall shows that the process did not run. Input then
// has inputFirst to arrive in, before any timeout is believed.
const stall, inputFirst = 100 * time.Millisecond, 50 * time.Millisecond

// ErrStopped is returned by Call once the loop has stopped.
var ErrStopped = errors.New("the loop has stopped")

// Loop owns a timer queue.
type Loop struct {
	// SkipStalls, if set before Run, has the loop read its input before it fires
	// the timers that fell due in a stall. Otherwise it makes up for the time first.
	SkipStalls bool

	queue   *timer.Queue
	wake    chan struct{}
	stopped chan struct{}

	mutex   sync.Mutex
	waiting [Levels][]func()
}

// New returns a loop that does nothing until Run. Until then its queue may be
// used directly.
func New() *Loop {
	return &Loop{queue: timer.NewQueue(time.Now()), wake: make(chan struct{}, 1), stopped: make(chan struct{})}
}

// Queue returns the loop's timer queue.
func (l *Loop) Queue() *timer.Queue { return l.queue }

// Post has the loop call work, after all that was posted before. It never
// blocks, and never drops work while the loop runs.
func (l *Loop) Post(work func()) { l.add(1, work, false) }

// Offer is Post for work that may be lost, such as a packet. The most urgent,
// level 0, is done first. It returns false if too much is waiting.
func (l *Loop) Offer(level int, work func()) bool { return l.add(level, work, true) }

func (l *Loop) add(level int, work func(), droppable bool) bool {
	l.mutex.Lock()
	full := droppable && len(l.waiting[level]) >= backlog
	if !full {
		l.waiting[level] = append(l.waiting[level], work)
	}
	l.mutex.Unlock()
	select {
	case l.wake <- struct{}{}:
	default:
	}
	return !full
}

// Call posts work and waits until it is done. With an error, it was not done.
// It must not be called on the loop.
func (l *Loop) Call(work func()) error {
	done := make(chan struct{})
	l.Post(func() {
		work()
		close(done)
	})
	select {
	case <-done:
	case <-l.stopped:
	}
	select {
	case <-done:
		return nil
	default:
		return ErrStopped
	}
}

// Run runs the loop until the context ends.
func (l *Loop) Run(ctx context.Context) {
	defer close(l.stopped)
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	for ctx.Err() == nil {
		l.keepTime()
		if l.takeTurn(ctx) {
			continue
		}
		alarm.Stop()
		if due, ok := l.queue.Next(); ok {
			alarm.Reset(time.Until(due))
		}
		select {
		case <-l.wake:
		case <-alarm.C:
		case <-ctx.Done():
		}
	}
}

func (l *Loop) keepTime() {
	if due, ok := l.queue.Next(); ok && l.SkipStalls && time.Since(due) > stall {
		l.queue.Skip(time.Since(l.queue.Now()), inputFirst)
	}
	l.queue.Advance(time.Since(l.queue.Now()))
}

// takeTurn does the work that is waiting, as at one instant, and reports whether
// there was any. What an engine puts off to the end of an instant, such as its
// batch for the switch, is then done once for a burst and not for each packet.
func (l *Loop) takeTurn(ctx context.Context) (worked bool) {
	for ctx.Err() == nil && (!worked || time.Since(l.queue.Now()) < turn) {
		work := l.next()
		if work == nil {
			break
		}
		work()
		worked = true
	}
	return worked
}

func (l *Loop) next() func() {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for level, waiting := range l.waiting {
		if len(waiting) > 0 {
			work := waiting[0]
			waiting[0], l.waiting[level] = nil, waiting[1:]
			return work
		}
	}
	return nil
}
