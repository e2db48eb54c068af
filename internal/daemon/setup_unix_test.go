//go:build unix

package daemon

import (
	"bytes"
	"fmt"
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
			alone, watched := newChain(b, chainLength, 1, ""), newChain(b, chainLength, 1, "")
			catchUp := watched.gather(subscribers)
			var without, with, told []time.Duration
			for b.Loop() {
				without = append(without, alone.setUp(0, burst).wall)
				alone.clear()

				start := time.Now()
				with = append(with, watched.setUp(0, burst).wall)
				catchUp()
				told = append(told, time.Since(start))
				watched.clear()
				catchUp()
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(without)/1000, "alone-ms")
			b.ReportMetric(median(with)/1000, "watched-ms")
			b.ReportMetric(median(without)/median(with), "ratio")
			b.ReportMetric(median(told)/1000, "told-ms")
		})
	}
}

// gather subscribes to the head-end's services, and returns a function that waits
// until every subscriber has all that has happened. They read each notification
// and decode none, as real ones would do that on other machines.
func (c *chain) gather(subscribers int) (catchUp func()) {
	caughtUp := make(chan struct{}, subscribers)
	for range subscribers {
		stream := c.subscribe(&gnmi.SubscriptionList{UpdatesOnly: true})
		go func() {
			var raw emptypb.Empty
			for stream.RecvMsg(&raw) == nil {
				if bytes.Contains(raw.ProtoReflect().GetUnknown(), []byte(`"blocked"`)) {
					caughtUp <- struct{}{}
				}
			}
		}()
	}
	// A service with nowhere to go marks the end of the news, so its name sorts last.
	marker := 99_000
	return func() {
		marker++
		c.set(c.orderingTo("nowhere", marker, 1))
		await(c, caughtUp, subscribers)
	}
}

func median(times []time.Duration) (microseconds float64) {
	return float64(slices.Sorted(slices.Values(times))[len(times)/2]) / float64(time.Microsecond)
}
