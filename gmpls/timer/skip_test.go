package timer

import (
	"fmt"
	"testing"
	"time"
)

func TestSkipHoldsEachTimeoutBackOnce(t *testing.T) {
	const ms = time.Millisecond
	q := NewQueue(time.Unix(0, 0))
	clock, fired := q.NewClock(), ""
	after := func(d time.Duration, name string) {
		clock.After(d, func() { fired += fmt.Sprint(name, "@", q.Elapsed(), " ") })
	}
	after(20*ms, "second")
	after(10*ms, "first")
	after(0, "prompt")
	after(1500*ms, "later")
	after(5*time.Second, "distant")
	q.Skip(time.Second, 50*ms)
	after(ms, "new")
	q.Advance(10 * ms)
	q.Skip(990*ms, 50*ms)
	q.Advance(time.Minute)
	if want := "prompt@0s first@2s second@2s new@2s later@2.05s distant@5s "; fired != want {
		t.Errorf("got %s", fired)
	}
}
