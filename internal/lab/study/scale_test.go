package study

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

// BenchmarkLab starts a network and lights 50 services. The target on Kdl is a
// minute and 4 GiB. Every node learns every link, so the work cannot grow more
// slowly than their product: germany50 shows whether it grows faster.
func BenchmarkLab(b *testing.B) {
	for _, name := range []string{"germany50.txt", "Kdl.gml"} {
		b.Run(name, func(b *testing.B) {
			lab, err := labfile.Load(testenv.Shared(b, "topologies/"+name), labfile.Options{})
			for err == nil && b.Loop() {
				err = withBench(lab, Shortest, 1, func(on *bench) error { return light(b, lab, on) })
			}
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(b.Elapsed().Minutes()/float64(b.N), "of-a-minute")
		})
	}
}

func light(b *testing.B, lab *labfile.Lab, on *bench) error {
	start := time.Now()
	if err := on.settle(); err != nil {
		return err
	}
	converging := time.Since(start)
	t, err := newTraffic(lab, Plan{})
	if err != nil {
		return err
	}
	random := rand.New(rand.NewPCG(4, 0))
	for range 50 {
		if release, err := on.admit(t.draw(random)); release == nil {
			return fmt.Errorf("a service is not lit: %s (%w)", on.refusal, err)
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(converging.Seconds(), "s-to-converge")
	b.ReportMetric(float64(converging.Microseconds())/float64(len(lab.Nodes)*len(lab.Links)), "µs/node/link")
	b.ReportMetric(float64(memory.Sys)/(1<<30), "GiB")
	return nil
}
