package loop_test

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gmplsd/gmplsd/internal/loop"
)

// inBubble runs a test in virtual time, with a loop that it has yet to start.
func inBubble(t *testing.T, test func(t *testing.T, l *loop.Loop)) {
	synctest.Test(t, func(t *testing.T) { test(t, loop.New()) })
}

func TestUrgentWorkComesFirstAndTheRestInOrder(t *testing.T) {
	inBubble(t, func(t *testing.T, l *loop.Loop) {
		var done []int
		work := func(n int) func() { return func() { done = append(done, n) } }
		l.Offer(2, work(4))
		l.Post(work(2))
		l.Offer(1, work(3))
		l.Offer(0, work(1))
		go l.Run(t.Context())
		synctest.Wait()
		if !slices.Equal(done, []int{1, 2, 3, 4}) {
			t.Errorf("the order was %v", done)
		}
	})
}

func TestTimersFollowTheClock(t *testing.T) {
	inBubble(t, func(t *testing.T, l *loop.Loop) {
		go l.Run(t.Context())
		start, fired := time.Now(), make(chan time.Time)
		l.Post(func() { l.Queue().NewClock().After(time.Hour, func() { fired <- time.Now() }) })
		if got := (<-fired).Sub(start); got != time.Hour {
			t.Errorf("the timer fired after %v", got)
		}
	})
}

func TestWaitingWorkSharesAnInstantUntilItHasHadItsTurn(t *testing.T) {
	inBubble(t, func(t *testing.T, l *loop.Loop) {
		pending, batches := 0, make(chan int, 5)
		flush := l.Queue().NewClock().NewTimer(func() { batches <- pending; pending = 0 })
		for _, takes := range []time.Duration{0, 0, time.Millisecond, 0, 0} {
			l.Post(func() {
				pending++
				flush.Start(0)
				time.Sleep(takes) // Virtual time.
			})
		}
		go l.Run(t.Context())
		if got := [2]int{<-batches, <-batches}; got != [2]int{3, 2} {
			t.Errorf("the work was flushed in batches of %v", got)
		}
	})
}

func TestFullBacklogDropsOffersAndNoPosts(t *testing.T) {
	inBubble(t, func(t *testing.T, l *loop.Loop) {
		accepted, done := 1, 0
		for l.Offer(1, func() { done++ }) {
			accepted++
		}
		l.Post(func() { done++ })
		if !l.Offer(0, func() {}) {
			t.Error("a full level shut out a more urgent one")
		}
		go l.Run(t.Context())
		if synctest.Wait(); done != accepted {
			t.Errorf("%d of %d were done", done, accepted)
		}
	})
}

func TestCallSucceedsExactlyIfItsWorkWasDone(t *testing.T) {
	inBubble(t, func(t *testing.T, l *loop.Loop) {
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		go l.Run(ctx)
		var callers sync.WaitGroup
		done := 0
		for range 50 {
			callers.Go(func() {
				ran := false
				err := l.Call(func() {
					if ran, done = true, done+1; done == 20 {
						stop()
					}
				})
				if ran == errors.Is(err, loop.ErrStopped) {
					t.Errorf("the work ran: %v, and Call returned %v", ran, err)
				}
			})
		}
		if callers.Wait(); done != 20 {
			t.Errorf("%d calls were done, want the 20 before the stop", done)
		}
	})
}
