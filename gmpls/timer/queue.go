// Package timer is the only source of time for the engines. A Queue holds
// timers in order and moves its time forward when told to: by the lab as fast
// as it can, by the daemon in step with the real clock. Timers due at one
// instant fire in the order in which they were started, so a run is repeatable.
//
// Nothing here is safe for concurrent use: one loop owns a Queue.
package timer

import (
	"math"
	"time"
)

// Queue holds the running timers of any number of clocks.
type Queue struct {
	start   time.Time
	now     time.Duration
	heap    []entry
	started uint64
	working int
	// heldUntil is the end of the hold that the last Skip began.
	heldUntil time.Duration
}

// entry repeats a timer's sort key, so that sifting stays within the heap.
type entry struct {
	due   time.Duration
	order uint64
	timer *Timer
}

func (e entry) before(other entry) bool {
	return e.due < other.due || e.due == other.due && e.order < other.order
}

// NewQueue returns an empty queue whose time is start.
func NewQueue(start time.Time) *Queue { return &Queue{start: start} }

// Now returns the queue's time.
func (q *Queue) Now() time.Time { return q.start.Add(q.now) }

// Elapsed returns the time since the start.
func (q *Queue) Elapsed() time.Duration { return q.now }

// Quiet reports whether no work is on its way: any timer that still runs was
// started with StartIdle.
func (q *Queue) Quiet() bool { return q.working == 0 }

// Len returns the number of running timers.
func (q *Queue) Len() int { return len(q.heap) }

// Next returns when the first timer is due, or false if none runs.
func (q *Queue) Next() (time.Time, bool) {
	if len(q.heap) == 0 {
		return time.Time{}, false
	}
	return q.start.Add(q.heap[0].due), true
}

// Step moves time to the first timer and fires it. It returns false if no
// timer runs.
func (q *Queue) Step() bool {
	if len(q.heap) == 0 {
		return false
	}
	first := q.heap[0]
	q.now = first.due
	q.remove(first.timer)
	first.timer.fire()
	return true
}

// Advance lets d pass, and fires every timer that falls due meanwhile.
func (q *Queue) Advance(d time.Duration) {
	end := q.after(d)
	for len(q.heap) > 0 && q.heap[0].due <= end {
		q.Step()
	}
	q.now = end
}

// Skip lets d pass in which the queue's owner did not run. A timeout that fell
// due meanwhile proves nothing, as its answer may be waiting to be read. So only
// timers without delay fire until hold has passed too, and those that an earlier
// Skip has held back already.
func (q *Queue) Skip(d, hold time.Duration) {
	q.Advance(0)
	earlier := q.heldUntil
	q.now = q.after(d)
	q.heldUntil = q.after(hold)
	var overdue []entry
	for len(q.heap) > 0 && q.heap[0].due < q.heldUntil {
		overdue = append(overdue, q.heap[0])
		q.remove(q.heap[0].timer)
	}
	for _, e := range overdue {
		if e.due <= earlier {
			q.insert(e.timer, 0)
		} else {
			q.insert(e.timer, hold)
		}
	}
}

// Settle fires timers until the queue is quiet. It gives up, and returns
// false, rather than let more than limit pass.
func (q *Queue) Settle(limit time.Duration) bool {
	end := q.after(limit)
	for !q.Quiet() {
		if q.heap[0].due > end {
			return false
		}
		q.Step()
	}
	return true
}

// after returns the instant d from now, kept between now and the end of time.
func (q *Queue) after(d time.Duration) time.Duration {
	return q.now + min(max(d, 0), math.MaxInt64-q.now)
}

func (q *Queue) insert(t *Timer, d time.Duration) {
	if d > 0 {
		d = max(d, q.heldUntil-q.now)
	}
	q.started++
	if t.work {
		q.working++
	}
	q.heap = append(q.heap, entry{})
	q.up(len(q.heap)-1, entry{q.after(d), q.started, t})
}

func (q *Queue) remove(t *Timer) {
	if t.work {
		q.working--
	}
	i, end := t.position-1, len(q.heap)-1
	last := q.heap[end]
	q.heap[end] = entry{}
	q.heap = q.heap[:end]
	t.position = 0
	switch {
	case i == end:
	case i > 0 && last.before(q.heap[(i-1)/2]):
		q.up(i, last)
	default:
		q.down(i, last)
	}
}

// up places e at the hole i or above it.
func (q *Queue) up(i int, e entry) {
	for i > 0 && e.before(q.heap[(i-1)/2]) {
		q.place(i, q.heap[(i-1)/2])
		i = (i - 1) / 2
	}
	q.place(i, e)
}

// down places e at the hole i or below it.
func (q *Queue) down(i int, e entry) {
	for child := 2*i + 1; child < len(q.heap); child = 2*i + 1 {
		if child+1 < len(q.heap) && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(e) {
			break
		}
		q.place(i, q.heap[child])
		i = child
	}
	q.place(i, e)
}

func (q *Queue) place(i int, e entry) {
	q.heap[i] = e
	e.timer.position = i + 1
}
