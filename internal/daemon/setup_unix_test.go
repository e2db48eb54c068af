//go:build unix

package daemon

import (
	"bytes"
	"fmt"
	"runtime"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/protobuf/types/known/emptypb"
)

const chainLength = 5

// stopwatch adds up the time of the clock and that of the processors.
type stopwatch struct{ wall, cpu time.Duration }

func (s *stopwatch) time(work func()) {
	wall, cpu := time.Now(), processorTime()
	work()
	s.add(stopwatch{time.Since(wall), processorTime() - cpu})
}

func (s *stopwatch) add(lap stopwatch) { s.wall, s.cpu = s.wall+lap.wall, s.cpu+lap.cpu }

// each returns the microseconds of processor time for one of so many.
func (s *stopwatch) each(count int) float64 { return float64(s.cpu.Microseconds()) / float64(count) }

func processorTime() time.Duration {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// setUp times one Set of services, numbered from first, until the last is up.
func (c *chain) setUp(first, count int) (s stopwatch) {
	request := c.ordering(first, count)
	s.time(func() {
		c.set(request)
		await(c, c.up, count)
	})
	return s
}

// An op fills a fibre from end to end, by one gNMI Set. The relays are given as
// many requests at once. The two take turns, so that whatever else the machine
// does slows both, and the teardown between is not timed. Each ratio is our rate
// over theirs: by the clock, and for a second of processor time.
func BenchmarkSetupRate(b *testing.B) {
	r, c := newRelays(b, chainLength), newChain(b, chainLength, 1, "")
	var ours, baseline stopwatch
	for b.Loop() {
		ours.add(c.setUp(0, channels))
		c.clear()
		baseline.time(func() {
			r.ask(channels)
			await(b, r.answered, channels)
		})
	}
	setups := float64(b.N * channels)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(setups/ours.wall.Seconds(), "setups/s")
	b.ReportMetric(setups/baseline.wall.Seconds(), "relayed/s")
	b.ReportMetric(float64(baseline.wall)/float64(ours.wall), "ratio")
	b.ReportMetric(ours.each(b.N*channels), "cpu-µs/setup")
	b.ReportMetric(float64(baseline.cpu)/float64(ours.cpu), "cpu-ratio")
}

// A setup is timed twice: from the client's Set, which waits for the disk, and
// from when the head-end starts on the stored order. Each figure is a median,
// and each ratio is ours over the relays'. Both start from a network at rest.
func BenchmarkSetupLatency(b *testing.B) {
	r, c := newRelays(b, chainLength), newChain(b, chainLength, 1, "")
	var fromSet, fromOrder, relayed []time.Duration
	request := c.ordering(0, 1)
	for b.Loop() {
		start := time.Now()
		c.set(request)
		taken, up := await(b, c.taken, 1), await(b, c.up, 1)
		fromSet, fromOrder = append(fromSet, up.Sub(start)), append(fromOrder, up.Sub(taken))
		c.clear()

		start = time.Now()
		r.ask(1)
		relayed = append(relayed, await(b, r.answered, 1).Sub(start))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(relayed), "relayed-µs")
	b.ReportMetric(median(fromOrder), "setup-µs")
	b.ReportMetric(median(fromOrder)/median(relayed), "ratio")
	b.ReportMetric(median(fromSet), "with-set-µs")
	b.ReportMetric(median(fromSet)/median(relayed), "with-set-ratio")
}

// Two chains take turns, and the head-end of one has subscribers to every leaf of
// every service. The ratio is its speed over the other's, by their median times
// from the Set until the last service is up. A subscriber may be told later than
// that, and told-ms is the median time until the last has been.
func BenchmarkSetupWithSubscribers(b *testing.B) {
	const subscribers = 100
	for _, burst := range []int{channels, 1} {
		b.Run(fmt.Sprint("setups=", burst), func(b *testing.B) {
			alone, watched := newWatchedChain(b, 0), newWatchedChain(b, subscribers)
			for b.Loop() {
				alone.takeTurn(burst)
				watched.takeTurn(burst)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(alone.up)/1000, "alone-ms")
			b.ReportMetric(median(watched.up)/1000, "watched-ms")
			b.ReportMetric(median(alone.up)/median(watched.up), "ratio")
			b.ReportMetric(median(watched.told)/1000, "told-ms")
		})
	}
}

// watchedChain has subscribers to its head-end's services. They read each
// notification and decode none, as real ones would do that on other machines.
type watchedChain struct {
	chain       *chain
	subscribers int
	caughtUp    chan struct{}
	markers     int
	// up and told have each turn's times.
	up, told []time.Duration
}

func newWatchedChain(tb testing.TB, subscribers int) *watchedChain {
	w := &watchedChain{chain: newChain(tb, chainLength, 1, ""), subscribers: subscribers, caughtUp: make(chan struct{}, subscribers)}
	for range subscribers {
		stream := w.chain.subscribe(&gnmi.SubscriptionList{UpdatesOnly: true})
		go func() {
			var raw emptypb.Empty
			for stream.RecvMsg(&raw) == nil {
				if bytes.Contains(raw.ProtoReflect().GetUnknown(), []byte(`"blocked"`)) {
					w.caughtUp <- struct{}{}
				}
			}
		}()
	}
	return w
}

// takeTurn leaves no work behind that would slow the other chain's turn.
func (w *watchedChain) takeTurn(setups int) {
	start := time.Now()
	w.up = append(w.up, w.chain.setUp(0, setups).wall)
	w.catchUp()
	w.told = append(w.told, time.Since(start))
	w.chain.clear()
	w.catchUp()
	w.chain.settle()
	check(w.chain.daemons[0].store.Commit(nil))
	runtime.GC()
}

// catchUp waits until every subscriber has all that has happened. A service with
// nowhere to go marks the end of that, so its name sorts last.
func (w *watchedChain) catchUp() {
	w.markers++
	w.chain.set(w.chain.orderingTo("nowhere", 99_000+w.markers, 1))
	await(w.chain, w.caughtUp, w.subscribers)
}

func median(times []time.Duration) (microseconds float64) {
	return float64(slices.Sorted(slices.Values(times))[len(times)/2]) / float64(time.Microsecond)
}
