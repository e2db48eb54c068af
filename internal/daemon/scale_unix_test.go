//go:build unix

package daemon

import (
	"context"
	"fmt"
	"net"
	"runtime"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ygot"

	"github.com/gmplsd/gmplsd/internal/node"
)

func heapInUse() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // Pools are emptied by the second.
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// subscribe returns a stream of every service, on a connection of its own.
func (c *chain) subscribe(list *gnmi.SubscriptionList) gnmi.GNMI_SubscribeClient {
	list.Subscription = []*gnmi.Subscription{{Path: must(ygot.StringToStructuredPath("/gmpls/services")), Mode: gnmi.SubscriptionMode_ON_CHANGE}}
	stream := must(c.dial().Subscribe(c.Context()))
	check(stream.Send(&gnmi.SubscribeRequest{Request: &gnmi.SubscribeRequest_Subscribe{Subscribe: list}}))
	for synced := false; !synced; {
		synced = must(stream.Recv()).GetSyncResponse()
	}
	return stream
}

// restartHeadEnd keeps its UDP port.
func (c *chain) restartHeadEnd() {
	old := c.daemons[0]
	file := must(old.options.UDP.File())
	socket := must(net.FilePacketConn(file)).(*net.UDPConn)
	check(file.Close())
	check(old.Stop())
	c.daemons[0] = c.start(0, Options{UDP: socket, Driver: &instantSwitch{}})
	c.client = c.dial()
	must(ask(context.Background(), c.daemons[0], (*node.Node).Idle))
}

// Each figure is processor time or heap, for one service or for one Set, and so
// stays level if nothing grows faster than it must. The client's work is in it.
// The services have no route, which leaves out what the engines take for an LSP.
func BenchmarkManyServices(b *testing.B) {
	const singleSets = 100
	for _, count := range []int{1000, 10_000} {
		b.Run(fmt.Sprint("services=", count), func(b *testing.B) {
			var order, single, get, once, restart, remove stopwatch
			var heap float64
			for b.Loop() {
				c := newChain(b, 1, 1, "")
				request, empty := c.orderingTo("nowhere", 0, count), heapInUse()
				order.time(func() { c.set(request); c.settle() })
				heap += heapInUse() - empty
				runtime.KeepAlive(request)
				single.time(func() {
					for i := range singleSets {
						c.set(c.orderingTo("nowhere", count+i, 1))
					}
				})
				get.time(func() {
					must(c.client.Get(b.Context(), &gnmi.GetRequest{Path: []*gnmi.Path{servicePath("*", "")}, Encoding: gnmi.Encoding_JSON_IETF}))
				})
				once.time(func() { c.subscribe(&gnmi.SubscriptionList{Mode: gnmi.SubscriptionList_ONCE}) })
				restart.time(c.restartHeadEnd)
				remove.time(c.clear)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(order.each(b.N*count), "order-µs")
			b.ReportMetric(single.each(b.N*singleSets), "one-set-µs")
			b.ReportMetric(get.each(b.N*count), "get-µs")
			b.ReportMetric(once.each(b.N*count), "subscribe-µs")
			b.ReportMetric(restart.each(b.N*count), "restart-µs")
			b.ReportMetric(remove.each(b.N*count), "delete-µs")
			b.ReportMetric(heap/float64(b.N*count), "B/service")
		})
	}
}

// Here the services are lit, through five daemons whose links are bundles, a
// fibre's worth to a Set. The figures are for one service, over all five.
func BenchmarkManyLitServices(b *testing.B) {
	for _, fibres := range []int{1, 10} {
		b.Run(fmt.Sprint("services=", fibres*channels), func(b *testing.B) {
			c, count := newChain(b, chainLength, fibres, ""), fibres*channels
			var setUp, tearDown stopwatch
			var heap float64
			for b.Loop() {
				empty := heapInUse()
				for fibre := range fibres {
					setUp.add(c.setUp(fibre*channels, channels))
				}
				c.settle()
				heap += heapInUse() - empty
				tearDown.time(c.clear)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(setUp.each(b.N*count), "setup-µs")
			b.ReportMetric(tearDown.each(b.N*count), "teardown-µs")
			b.ReportMetric(heap/float64(b.N*count), "B/service")
		})
	}
}
