//go:build unix

package northbound_test

import (
	"fmt"
	"net"
	"runtime"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/northbound"
	"github.com/gmplsd/gmplsd/internal/northbound/access"
	"github.com/gmplsd/gmplsd/internal/settings"
)

// bare is the baseline: it hands ready notifications to gRPC, and no more.
type bare struct {
	gnmi.UnimplementedGNMIServer
	mutex  sync.Mutex
	queues []chan *gnmi.SubscribeResponse
}

func (s *bare) Subscribe(stream gnmi.GNMI_SubscribeServer) error {
	queue := make(chan *gnmi.SubscribeResponse, 1)
	queue <- &gnmi.SubscribeResponse{Response: &gnmi.SubscribeResponse_SyncResponse{SyncResponse: true}}
	s.mutex.Lock()
	s.queues = append(s.queues, queue)
	s.mutex.Unlock()
	for {
		select {
		case response := <-queue:
			if err := stream.Send(response); err != nil {
				return err
			}
		case <-stream.Context().Done():
			return nil
		}
	}
}

func (s *bare) publish(response *gnmi.SubscribeResponse) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, queue := range s.queues {
		queue <- response
	}
}

func serveBare(b *testing.B) (*bare, *bench) {
	s, server, listener := &bare{}, grpc.NewServer(), must(net.Listen("tcp", "127.0.0.1:0"))
	gnmi.RegisterGNMIServer(server, s)
	go func() { _ = server.Serve(listener) }()
	b.Cleanup(server.Stop)
	return s, &bench{TB: b, ctx: b.Context(), address: listener.Addr().String()}
}

// crowd is subscribers to every service, each on a connection of its own, and
// the time that they have been waited for.
type crowd struct {
	feeds     []feed
	wall, cpu time.Duration
}

func gather(at *bench, subscribers int) *crowd {
	c := &crowd{}
	for range subscribers {
		at.client = gnmi.NewGNMIClient(at.dial(grpc.WithTransportCredentials(insecure.NewCredentials())))
		f := at.subscribe(&gnmi.SubscriptionList{UpdatesOnly: true}, &gnmi.Subscription{Path: path(services), Mode: onChange})
		f.expect("sync")
		c.feeds = append(c.feeds, f)
	}
	return c
}

// hear times a change until the last subscriber has it, and returns what they got.
func (c *crowd) hear(change func()) (response *gnmi.SubscribeResponse) {
	wall, cpu := time.Now(), processorTime()
	change()
	for _, f := range c.feeds {
		response = must(f.Recv())
	}
	c.wall, c.cpu = c.wall+time.Since(wall), c.cpu+processorTime()-cpu
	return response
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func memoryInUse() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // Pools are emptied by the second.
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc + stats.StackInuse)
}

// The two servers take turns, so that whatever else the machine does slows both.
// A ratio is our rate over the baseline's. The clients' work and memory are in
// both figures.
func BenchmarkChangeToSubscribers(b *testing.B) {
	for _, size := range []struct{ subscribers, services int }{{100, 1000}, {100, 10_000}, {1000, 1000}, {1000, 10_000}} {
		b.Run(fmt.Sprintf("subscribers=%d/services=%d", size.subscribers, size.services), func(b *testing.B) {
			orders, config := manyOrders(size.services), northbound.Config{ID: idA, Settings: settings.Settings{Services: map[string]service.Order{}}}
			for _, order := range orders {
				config.Settings.Services[order.Name] = order
			}
			empty := memoryInUse()
			server := serve(b, config, northbound.Options{Access: access.Policy{Insecure: true}, MaxSubscriptions: size.subscribers})
			server.ctx = b.Context()
			idle := memoryInUse()
			ours := gather(server, size.subscribers)
			followed := memoryInUse()
			plain, at := serveBare(b)
			baseline := gather(at, size.subscribers)
			both := memoryInUse()
			for i := 0; b.Loop(); i++ {
				state := []service.State{service.Down, service.Blocked}[i/len(orders)%2]
				response := ours.hear(func() { server.publish(orders[i%len(orders)].Name, state, fmt.Sprint("link A-B has failed ", i)) })
				baseline.hear(func() { plain.publish(response) })
			}
			b.ReportMetric(float64(ours.wall)/float64(b.N), "ns/op")
			b.ReportMetric(float64(baseline.wall)/float64(b.N), "bare-ns/op")
			b.ReportMetric(float64(baseline.wall)/float64(ours.wall), "ratio")
			b.ReportMetric(float64(ours.cpu)/float64(b.N), "cpu-ns/op")
			b.ReportMetric(float64(baseline.cpu)/float64(ours.cpu), "cpu-ratio")
			b.ReportMetric((idle-empty)/float64(size.services), "B/service")
			b.ReportMetric((followed-idle)/float64(size.subscribers), "B/subscriber")
			b.ReportMetric((both-followed)/float64(size.subscribers), "bare-B/subscriber")
			runtime.KeepAlive(config)
		})
	}
}
