package lab

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab/report"
)

// The violations that end a run begin with these.
const (
	Restless = "the network is still not quiet"
	Panicked = "panic"
)

// mostAtOnce is far more timers than a sound network fires at one instant, for
// each of its nodes.
const mostAtOnce = 20_000

// fireUntil fires timers until done. It gives up if time stands still.
func (r *runner) fireUntil(done func() bool) error {
	most := mostAtOnce * len(r.lab.Nodes)
	for instant, fired := r.queue.Elapsed(), 0; !done() && r.queue.Step(); fired++ {
		if now := r.queue.Elapsed(); now != instant {
			instant, fired = now, 0
		} else if fired > most {
			r.violate(report.Violation{Text: fmt.Sprintf("%s after %d events at one instant, so the run ends here", Restless, most)})
			return errRestless
		}
	}
	return nil
}

func (r *runner) advance(d time.Duration) error {
	passed := false
	r.queue.NewClock().NewTimer(func() { passed = true }).StartIdle(d)
	if err := r.fireUntil(func() bool { return passed }); err != nil {
		return err
	}
	return r.fireUntil(func() bool {
		next, _ := r.queue.Next()
		return next.After(r.queue.Now())
	})
}

func (r *runner) settle(after string) error {
	limit := r.queue.Elapsed() + r.patience
	err := r.fireUntil(func() bool { return r.queue.Quiet() || r.queue.Elapsed() > limit })
	if err != nil || r.queue.Quiet() {
		return err
	}
	r.violate(report.Violation{Text: fmt.Sprintf("%s %v after %s, so the run ends here", Restless, r.patience, after)})
	return errRestless
}

// reportPanic, when deferred, makes a panic a violation, so that the report
// still tells what led to it.
func (r *runner) reportPanic() {
	cause := recover()
	if cause == nil {
		return
	}
	const mostPlaces = 4
	var places []string
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	for more := true; more && len(places) < mostPlaces; {
		var frame runtime.Frame
		if frame, more = frames.Next(); !strings.HasPrefix(frame.Function, "runtime.") {
			places = append(places, fmt.Sprintf("%s/%s:%d", filepath.Base(filepath.Dir(frame.File)), filepath.Base(frame.File), frame.Line))
		}
	}
	r.violate(report.Violation{Text: fmt.Sprintf("%s: %v, at %s", Panicked, cause, strings.Join(places, " from "))})
}
