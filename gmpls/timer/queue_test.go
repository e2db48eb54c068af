package timer_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
)

var epoch = time.Unix(1000, 0)

// setting is a running timer in the model: a list in the order of starting.
type setting struct {
	timer int
	due   time.Duration
	work  bool
}

func TestQueueAgreesWithAPlainList(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		q := timer.NewQueue(epoch)
		clock := q.NewClock()
		timers := make([]*timer.Timer, 1+random.IntN(80))
		fired := -1
		for i := range timers {
			timers[i] = clock.NewTimer(func() { fired = i })
		}
		var model []setting
		stop := func(i int) { model = slices.DeleteFunc(model, func(s setting) bool { return s.timer == i }) }
		for range 2000 {
			i, d := random.IntN(len(timers)), time.Duration(random.IntN(20))
			switch choice := random.IntN(6); {
			case choice < 2:
				timers[i].Start(d)
				stop(i)
				model = append(model, setting{i, q.Elapsed() + d, true})
			case choice < 4:
				timers[i].StartIdle(d)
				stop(i)
				model = append(model, setting{i, q.Elapsed() + d, false})
			case choice == 4:
				timers[i].Stop()
				stop(i)
			case len(model) > 0:
				first := slices.MinFunc(model, func(a, b setting) int { return int(a.due - b.due) })
				if !q.Step() || fired != first.timer || q.Elapsed() != first.due {
					t.Fatalf("seed %d: timer %d fired at %v, want %+v", seed, fired, q.Elapsed(), first)
				}
				stop(first.timer)
			}
			working := slices.ContainsFunc(model, func(s setting) bool { return s.work })
			running := slices.ContainsFunc(model, func(s setting) bool { return s.timer == i })
			if q.Len() != len(model) || q.Quiet() == working || timers[i].Running() != running {
				t.Fatalf("seed %d: %d run, quiet %t, timer %d running %t; want %+v", seed, q.Len(), q.Quiet(), i, timers[i].Running(), model)
			}
		}
	}
}

func TestAdvanceFiresWhatFallsDueInOrder(t *testing.T) {
	q := timer.NewQueue(epoch)
	clock := q.NewClock()
	var order string
	clock.After(time.Second, func() {
		order += "a"
		clock.After(-time.Hour, func() { order += "c" })
	})
	clock.After(time.Second, func() { order += "b" })
	clock.After(2*time.Second, func() { order += "d" })
	clock.After(math.MaxInt64, func() { order += "never" })
	q.Advance(2 * time.Second)
	clock.After(math.MaxInt64, func() { order += "overflowed" })
	q.Advance(time.Second)
	if order != "abcd" || !clock.Now().Equal(epoch.Add(3*time.Second)) {
		t.Errorf("fired %q by %v, want abcd by 3s", order, q.Elapsed())
	}
}

func TestSettleWaitsForWorkOnly(t *testing.T) {
	q := timer.NewQueue(epoch)
	clock := q.NewClock()
	hellos := 0
	var hello *timer.Timer
	hello = clock.NewTimer(func() { hellos++; hello.StartIdle(time.Second) })
	hello.StartIdle(time.Second)
	clock.After(3500*time.Millisecond, func() {})
	if q.Settle(2 * time.Second) {
		t.Error("settled with work beyond the limit")
	}
	if !q.Settle(time.Minute) || hellos != 3 || q.Elapsed() != 3500*time.Millisecond {
		t.Errorf("%d Hellos by %v, want 3 by 3.5s", hellos, q.Elapsed())
	}
	if next, ok := q.Next(); !ok || !next.Equal(epoch.Add(4*time.Second)) {
		t.Errorf("next timer at %v, %t", next, ok)
	}
}

func TestStoppedClockLeavesOthersRunning(t *testing.T) {
	q := timer.NewQueue(epoch)
	crashed, alive := q.NewClock(), q.NewClock()
	fired := 0
	for d := range time.Duration(20) {
		crashed.After(d, func() { t.Error("a stopped clock fired") })
		alive.After(d, func() { fired++ })
	}
	crashed.Stop()
	crashed.After(0, func() { t.Error("a stopped clock started a timer") })
	(*timer.Timer)(nil).Stop()
	if !q.Settle(time.Second) || fired != 20 || q.Step() {
		t.Errorf("%d of 20 fired, and %d still run", fired, q.Len())
	}
}
