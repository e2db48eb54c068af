package ospf

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

func (net *network) copies() (copies uint64) {
	for _, r := range net.routers {
		copies += r.Counters().LSAsReceived
	}
	return copies
}

// BenchmarkConvergence starts a whole network, until it is quiet. The heap is
// that of the engines, without the TEDs.
func BenchmarkConvergence(b *testing.B) {
	for _, size := range [][2]int{{50, 38}, {754, 141}} {
		b.Run(fmt.Sprintf("%d nodes, %d links", size[0], size[0]+size[1]), func(b *testing.B) {
			var net *network
			for b.Loop() {
				net = mesh(b, 1, size[0], size[1])
				net.jitter = 100 * time.Microsecond
				net.start()
				net.settle()
			}
			for _, r := range net.routers {
				expect(b, "links and nodes", [2]int{len(r.links), len(r.reachable)}, [2]int{2 * (size[0] + size[1]), size[0]})
				r.links, r.names, r.reachable = nil, nil, nil
			}
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.HeapAlloc)/(1<<20), "heap-MiB")
			b.ReportMetric(float64(net.copies()), "copies")
			b.ReportMetric(net.queue.Elapsed().Seconds(), "virtual-s")
		})
	}
}

// BenchmarkFlood floods one change at a time, so that no packet is shared.
func BenchmarkFlood(b *testing.B) {
	net := mesh(b, 1, 50, 38)
	net.start()
	net.converge()
	before, metric := net.copies(), gmpls.Metric(100)
	b.ReportAllocs()
	for b.Loop() {
		metric++
		r := net.routers[metric%50]
		r.advertise(r.link(1, metric))
		net.settle()
	}
	b.ReportMetric(float64(b.Elapsed())/float64(net.copies()-before), "ns/copy")
}

func BenchmarkReceiveHello(b *testing.B) {
	net, r := chain(b, 2)
	net.queue.Advance(time.Minute)
	hello, source := r[1].byID[1].hello, r[1].id.Addr()
	b.ReportAllocs()
	for b.Loop() {
		r[0].Receive(1, source, hello)
	}
}
