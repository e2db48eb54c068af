package dwell_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/internal/dwell"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

// RFC 4427 §4.16.
func TestConditionMustHoldWithoutABreak(t *testing.T) {
	queue, woken := timer.NewQueue(time.Unix(0, 0)), 0
	d := dwell.New(queue.NewClock(), func() { woken++ })
	for i, step := range []struct {
		after           time.Duration
		condition, want bool
	}{{0, true, false}, {9, false, false}, {0, true, false}, {9, true, false}, {1, true, true}, {99, true, true}, {0, false, false}} {
		if queue.Advance(step.after); d.Passed(step.condition, 10) != step.want {
			t.Errorf("step %d: got %v", i, !step.want)
		}
	}
	if woken != 1 || !d.Passed(true, 0) {
		t.Errorf("woken %d times, want once, and no wait of zero", woken)
	}
	if d.Reset(); d.Passed(true, 10) {
		t.Error("a reset did not start the wait afresh")
	}
}

func TestOnlyABriefWaitIsWork(t *testing.T) {
	queue := timer.NewQueue(time.Unix(0, 0))
	long, brief := dwell.New(queue.NewClock(), func() {}), dwell.NewBrief(queue.NewClock(), func() {})
	if long.Passed(true, 10); !queue.Quiet() {
		t.Error("a long wait counts as work")
	}
	if brief.Passed(true, 10); queue.Quiet() {
		t.Error("a brief wait does not")
	}
}

func TestEachBreakDoublesTheWaitUntilOnePasses(t *testing.T) {
	queue := timer.NewQueue(time.Unix(0, 0))
	w := dwell.Wary{Timer: dwell.New(queue.NewClock(), func() {})}
	for i, want := range []time.Duration{10, 20, 40, 80, 80, 10} {
		w.Passed(true, 10)
		if due, _ := queue.Next(); due.Sub(queue.Now()) != want {
			t.Errorf("wait %d is %v, want %v", i, due.Sub(queue.Now()), want)
		}
		if i == 4 {
			queue.Advance(want)
			w.Passed(true, 10)
		}
		w.Passed(false, 10)
	}
}
