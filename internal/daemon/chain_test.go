package daemon

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/node"
)

// channels is how many services a fibre holds.
const channels = 96

// chain is daemons in a row, for benchmarks. Each has all that a real one has:
// a UDP socket on loopback, a store on disk, a log and a gNMI server. Only its
// switch is a stand-in, and its neighbours' message rate is not limited.
type chain struct {
	testing.TB
	folder  string
	daemons []*Daemon
	// client is the head-end's. taken has the time at which that started on each
	// order, and up the time at which every switch had confirmed it.
	client    gnmi.GNMIClient
	taken, up chan time.Time
}

// instantSwitch confirms each batch at once, and has light wherever it is wanted.
type instantSwitch struct {
	lines  []gmpls.Port
	report func(crossconnect.Report)
}

func (s *instantSwitch) Start(report func(crossconnect.Report)) {
	var synced crossconnect.Synced
	for _, port := range s.lines {
		synced.Signals = append(synced.Signals, crossconnect.SignalChanged{Input: gmpls.Endpoint{Port: port}, Condition: gmpls.SignalOK})
	}
	s.report = report
	report(synced)
}

func (s *instantSwitch) Apply(batch crossconnect.Batch) {
	s.report(crossconnect.Applied{Batch: batch.ID})
	for _, x := range batch.Add {
		if slices.Contains(s.lines, x.In.Port) {
			s.report(crossconnect.SignalChanged{Input: x.In, Condition: gmpls.SignalOK})
		}
	}
}

func listenUDP() *net.UDPConn {
	return must(net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)}))
}

// newChain returns one that has converged. Each link is a bundle of fibres, and
// more is added to each daemon's file.
func newChain(tb testing.TB, length, fibres int, more string) *chain {
	c := &chain{TB: tb, folder: tb.TempDir(), taken: make(chan time.Time, fibres*channels), up: make(chan time.Time, fibres*channels)}
	sockets := make([]*net.UDPConn, length)
	more += "directory:\n"
	for i := range sockets {
		sockets[i] = listenUDP()
		more += fmt.Sprintf("  - {name: N%d, router-id: 10.0.0.%d, udp: \"%v\"}\n", i, i+1, sockets[i].LocalAddr())
	}
	for i, socket := range sockets {
		text, lines := chainFile(i, length, fibres)
		check(os.Mkdir(c.path(i, ""), 0o700))
		check(os.WriteFile(c.path(i, "gmplsd.yaml"), fmt.Appendf(nil, "%sudp: %v\n%s", text, socket.LocalAddr(), more), 0o600))
		c.daemons = append(c.daemons, c.start(i, Options{UDP: socket, Driver: &instantSwitch{lines: lines}, Observe: c.observer()}))
	}
	c.client = c.dial()
	until(c, "the head-end knows every link", func() bool { return must(ask(c.Context(), c.daemons[0], (*node.Node).TEDLinks)) == length-1 })
	c.settle()
	return c
}

func chainFile(i, length, fibres int) (text string, lines []gmpls.Port) {
	var neighbours, links []string
	for _, far := range []int{i - 1, i + 1} {
		if far < 0 || far == length {
			continue
		}
		id, ports := max(i, far), make([]string, fibres)
		for f := range ports {
			lines = append(lines, gmpls.Port(fmt.Sprintf("L%d/%d", id, f)))
			ports[f] = fmt.Sprintf("{name: %s, id: %d, remote-id: %[2]d}", lines[len(lines)-1], 1000*id+f)
		}
		neighbours = append(neighbours, fmt.Sprintf("{name: N%d, router-id: 10.0.0.%d, message-rate: 1000000}", far, far+1))
		links = append(links, fmt.Sprintf("{name: L%d, neighbour: N%d, id: %[1]d, remote-id: %[1]d, ports: [%[3]s]}", id, far, strings.Join(ports, ", ")))
	}
	return fmt.Sprintf(`name: N%d
router-id: 10.0.0.%d
store: store.db
switch: {model: roadm, address: "127.0.0.1:1", insecure: true}
gnmi: {listen: "127.0.0.1:0", insecure: true}
neighbours: [%s]
links: [%s]
`, i, i+1, strings.Join(neighbours, ", "), strings.Join(links, ", ")), lines
}

func (c *chain) path(i int, name string) string { return filepath.Join(c.folder, fmt.Sprint(i), name) }

func (c *chain) start(i int, options Options) *Daemon {
	file := must(config.Load(c.path(i, "gmplsd.yaml")))
	options.Logger = NewLogger(io.Discard, file.Log)
	d := must(Start(context.Background(), *file, options))
	c.Cleanup(func() { check(d.Stop()) })
	return d
}

// observer tells of each service once as it is taken, and once as it is up.
func (c *chain) observer() func(node.Event) {
	pending := map[string]bool{}
	return func(event node.Event) {
		switch e, ok := event.(node.ServiceChanged); {
		case !ok:
		case e.State == service.SettingUp && !pending[e.Order.Name]:
			pending[e.Order.Name] = true
			offer(c.taken, time.Now())
		case e.State == service.Up && pending[e.Order.Name]:
			delete(pending, e.Order.Name)
			offer(c.up, time.Now())
		}
	}
}

func offer[T any](to chan<- T, value T) {
	select {
	case to <- value:
	default:
	}
}

func (c *chain) dial() gnmi.GNMIClient {
	conn := must(grpc.NewClient(c.daemons[0].Addresses().GNMI, grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithNoProxy(),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(1<<30))))
	c.Cleanup(func() { _ = conn.Close() })
	return gnmi.NewGNMIClient(conn)
}

// ordering returns one Set of services from end to end, numbered from first.
func (c *chain) ordering(first, count int) *gnmi.SetRequest {
	return c.orderingTo(fmt.Sprint("N", len(c.daemons)-1), first, count)
}

func (*chain) orderingTo(tail string, first, count int) *gnmi.SetRequest {
	request := &gnmi.SetRequest{}
	for i := range count {
		request.Update = append(request.Update, &gnmi.Update{
			Path: servicePath(fmt.Sprint("s", first+i), "/config/to"),
			Val:  &gnmi.TypedValue{Value: &gnmi.TypedValue_StringVal{StringVal: tail}},
		})
	}
	return request
}

func (c *chain) set(request *gnmi.SetRequest) { must(c.client.Set(c.Context(), request)) }

// clear deletes every service, and waits until the network is as it was.
func (c *chain) clear() {
	c.set(&gnmi.SetRequest{Delete: []*gnmi.Path{servicePath("*", "")}})
	for _, d := range c.daemons {
		until(c, "every LSP has gone", func() bool { return must(ask(c.Context(), d, (*node.Node).Idle)) })
	}
	c.settle()
}

// settle waits until no daemon has work on its way, be it only flooding.
func (c *chain) settle() {
	until(c, "the network is quiet", func() bool {
		return !slices.ContainsFunc(c.daemons, func(d *Daemon) bool {
			return !must(ask(c.Context(), d, func(*node.Node) bool { return d.loop.Queue().Quiet() }))
		})
	})
}

// await takes count values, and returns the last.
func await[T any](tb testing.TB, from <-chan T, count int) (last T) {
	patience := time.NewTimer(time.Minute)
	defer patience.Stop()
	for i := range count {
		select {
		case last = <-from:
		case <-patience.C:
			tb.Fatalf("only %d of %d came", i, count)
		}
	}
	return last
}
