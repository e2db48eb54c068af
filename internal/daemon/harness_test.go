package daemon

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ygot"
	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/daemon/config"
	"github.com/gmplsd/gmplsd/internal/loop"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

// TestMain allows for the goroutine that glog, which ygot imports, starts on loading.
func TestMain(m *testing.M) {
	if path := os.Getenv(configVariable); path != "" {
		runAsProcess(path)
	}
	check(flag.Set("test.parallel", "16")) // The tests mostly wait. The command line still has the last word.
	goleak.VerifyTestMain(m, goleak.IgnoreCurrent())
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// until waits for a condition, and fails only long after it should have held.
func until(t testing.TB, what string, holds func() bool) {
	t.Helper()
	tick, deadline := time.Tick(10*time.Millisecond), time.After(40*time.Second)
	for !holds() {
		select {
		case <-tick:
		case <-deadline:
			t.Fatalf("still waiting until %s", what)
		}
	}
}

// bench is the chain A-B-C, or the first of it, on simulated switches in real
// time. A client at c1 of each end sends "east" or "west".
type bench struct {
	*testing.T
	loop  *loop.Loop
	plant *simhw.Plant
	sites []*site
	spans []*simhw.Fibre
	kit
}

// kit is a kind of switch: its model, and its lines by name and as hardware.
type kit struct {
	model, line string
	hardware    simhw.Line
}

var (
	roadms = kit{"roadm", "dwdm-50", simhw.Line{Extent: gmpls.Spectrum{Low: gmpls.FromTHz(191.325), High: gmpls.FromTHz(196.125)}, Raster: 50 * gmpls.GHz}}
	oxcs   = kit{"oxc", "fibre", simhw.Line{}}
)

// site is a switch, and the daemon that comes and goes beside it.
type site struct {
	*bench
	name, folder string
	index        int
	hardware     *simhw.Switch
	switchAt     string
	udp          *net.UDPConn
	log          syncBuffer
	options      Options

	daemon *Daemon
	client gnmi.GNMIClient
	// stop takes no leave of the neighbours, and terminate does as SIGTERM would.
	stop, terminate func()
	// batches counts those that changed something, since the daemon started.
	batches atomic.Int32
}

type syncBuffer struct {
	mutex  sync.Mutex
	buffer bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.Write(p)
}

func (b *syncBuffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.buffer.String()
}

func newBench(t *testing.T, size int) *bench { return roadms.bench(t, size) }

func (k kit) bench(t *testing.T, size int) *bench {
	b := &bench{T: t, loop: loop.New(), kit: k}
	b.plant = simhw.NewPlant(b.loop.Queue().NewClock())
	for i := range size {
		s := &site{bench: b, name: string(rune('A' + i)), index: i, folder: t.TempDir()}
		s.hardware = must(b.plant.AddSwitch(simhw.SwitchConfig{Name: s.name, SwitchTime: time.Millisecond, DetectTime: time.Millisecond, Clients: 4}))
		if b.sites = append(b.sites, s); i > 0 {
			west := b.sites[i-1]
			port := gmpls.Port(west.name + "-" + s.name)
			check(west.hardware.AddLine(port, k.hardware))
			check(s.hardware.AddLine(port, k.hardware))
			b.spans = append(b.spans, must(b.plant.Connect(simhw.FibreConfig{
				A: simhw.End{Switch: west.hardware, Port: port}, B: simhw.End{Switch: s.hardware, Port: port}, Supervisory: true,
			})))
		}
		t.Cleanup(func() {
			if t.Failed() {
				t.Logf("the log of %s:\n%s", s.name, &s.log)
			}
		})
	}
	first, last := b.sites[0], b.sites[size-1]
	check(b.plant.Attach(first.hardware, 1, simhw.Client{Sends: "east", Expects: "west"}))
	check(b.plant.Attach(last.hardware, 1, simhw.Client{Sends: "west", Expects: "east"}))
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { b.loop.Run(ctx) })
	t.Cleanup(func() { cancel(); running.Wait() })
	return b
}

func (s *site) serveSwitch(listener net.Listener) {
	a := must(agent.New(s.hardware, s.loop.Call, agent.Options{Username: "u", Password: "hunter2"}))
	s.switchAt = listener.Addr().String()
	go func() { _ = a.Serve(listener) }()
	s.Cleanup(a.Close)
}

func (s *site) routerID() string { return fmt.Sprint("10.0.0.", s.index+1) }

// writeFile writes the site's configuration. Each neighbour has the keys that reach gives.
func (s *site) writeFile(reach func(*site) string, more string) {
	var neighbours, links string
	for _, far := range s.sites {
		if west, east := min(s.index, far.index), max(s.index, far.index); east-west == 1 {
			neighbours += fmt.Sprintf("  - {name: %s, router-id: %s, %s}\n", far.name, far.routerID(), reach(far))
			links += fmt.Sprintf("  - {name: %c-%c, neighbour: %s, id: %d, remote-id: %[4]d, line: %s}\n", 'A'+west, 'A'+east, far.name, east, s.line)
		}
	}
	check(os.WriteFile(s.path("password"), []byte("hunter2\n"), 0o600))
	check(os.WriteFile(s.path("gmplsd.yaml"), fmt.Appendf(nil, `name: %s
router-id: %s
clients: 4
store: store.db
capture: own.pcap
switch: {model: %s, address: %q, insecure: true, username: u, password-file: password}
neighbours:
%slinks:
%s%s`, s.name, s.routerID(), s.model, s.switchAt, neighbours, links, more), 0o600))
}

func (s *site) path(name string) string { return filepath.Join(s.folder, name) }

// onUDP returns a bench whose daemons run in this process, and have converged.
func onUDP(t *testing.T, size int) *bench { return roadms.onUDP(t, size) }

func (k kit) onUDP(t *testing.T, size int) *bench {
	return k.bench(t, size).runOnUDP(func(*site) string { return "" })
}

// runOnUDP adds to each site's file what more returns.
func (b *bench) runOnUDP(more func(*site) string) *bench {
	t, size := b.T, len(b.sites)
	for _, s := range b.sites {
		s.serveSwitch(must(net.Listen("tcp", "127.0.0.1:0")))
		s.udp = listenUDP()
		t.Cleanup(func() { _ = s.udp.Close() })
	}
	for _, s := range b.sites {
		s.writeUDPFile(more(s))
		s.start()
	}
	for _, s := range b.sites {
		until(t, s.name+" knows every link", func() bool { return look(s, (*node.Node).TEDLinks) == size-1 })
	}
	return b
}

func (s *site) writeUDPFile(more string) {
	more += fmt.Sprintf("udp: %v\ngnmi: {listen: \"127.0.0.1:0\", insecure: true}\nhttp: 127.0.0.1:0\ndirectory:\n", s.udp.LocalAddr())
	for _, far := range s.sites {
		more += fmt.Sprintf("  - {name: %s, router-id: %s, udp: \"%v\"}\n", far.name, far.routerID(), far.udp.LocalAddr())
	}
	s.writeFile(func(*site) string { return "control-channels: []" }, more)
}

type countingDriver struct {
	*device.Driver
	batches *atomic.Int32
}

func (d countingDriver) Apply(batch crossconnect.Batch) {
	d.batches.Add(1)
	d.Driver.Apply(batch)
}

func (s *site) start() {
	s.Helper()
	if err := s.tryStart(); err != nil {
		s.Fatal(err)
	}
}

func (s *site) tryStart() (err error) {
	c := must(config.Load(s.path("gmplsd.yaml")))
	driver := must(drivers.New(must(c.DriverOptions())))
	options := s.options
	if s.udp != nil {
		// The daemon has a copy of the socket, so that the port is kept through a restart.
		file := must(s.udp.File())
		options.UDP = must(net.FilePacketConn(file)).(*net.UDPConn)
		check(file.Close())
	}
	options.Driver, options.Logger = countingDriver{driver, &s.batches}, NewLogger(&s.log, c.Log)
	s.batches.Store(0)
	ctx, terminate := context.WithCancel(context.Background())
	s.Cleanup(terminate)
	d, err := Start(ctx, *c, options)
	if err != nil {
		driver.Close()
		return err
	}
	s.daemon = d
	s.terminate = func() {
		terminate()
		check(d.Wait())
		driver.Close()
	}
	s.dial(d.Addresses().GNMI)
	s.stop = func() {
		if err := d.Stop(); err != nil {
			s.Error(err)
		}
		driver.Close()
	}
	s.Cleanup(s.stop)
	return nil
}

func (s *site) restart() {
	s.stop()
	s.start()
}

func (s *site) dial(address string, options ...grpc.DialOption) {
	conn := must(grpc.NewClient(address, append(options, grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithNoProxy())...))
	s.client = gnmi.NewGNMIClient(conn)
	s.Cleanup(func() { _ = conn.Close() })
}

func look[T any](s *site, read func(*node.Node) T) (value T) {
	check(s.daemon.Inspect(func(n *node.Node) { value = read(n) }))
	return value
}

func servicePath(name, rest string) *gnmi.Path {
	return must(ygot.StringToStructuredPath("/gmpls/services/service[name=" + name + "]" + rest))
}

func (s *site) order(name, to string) error {
	body := fmt.Appendf(nil, `{"name": %q, "config": {"name": %[1]q, "to": %q}}`, name, to)
	_, err := s.client.Set(s.Context(), &gnmi.SetRequest{Update: []*gnmi.Update{
		{Path: servicePath(name, ""), Val: &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: body}}},
	}})
	return err
}

func (s *site) delete(name string) error {
	_, err := s.client.Set(s.Context(), &gnmi.SetRequest{Delete: []*gnmi.Path{servicePath(name, "")}})
	return err
}

// leaf returns a leaf of a service as JSON, or nothing.
func (s *site) leaf(name, rest string) string {
	return s.get("/gmpls/services/service[name=" + name + "]" + rest)
}

func (s *site) get(path string) string {
	reply, _ := s.client.Get(s.Context(), &gnmi.GetRequest{Path: []*gnmi.Path{must(ygot.StringToStructuredPath(path))}, Encoding: gnmi.Encoding_JSON_IETF})
	for _, notification := range reply.GetNotification() {
		for _, update := range notification.GetUpdate() {
			return string(update.GetVal().GetJsonIetfVal())
		}
	}
	return ""
}

func (s *site) awaitS1(status string) {
	s.Helper()
	until(s.T, "s1 is "+status, func() bool { return s.leaf("s1", "/state/status") == `"`+status+`"` })
}

func (s *site) fetch(path string) (int, string) {
	client := http.Client{Transport: &http.Transport{DisableKeepAlives: true}}
	reply, err := client.Get("http://" + s.daemon.Addresses().HTTP + path)
	check(err)
	defer func() { _ = reply.Body.Close() }()
	return reply.StatusCode, string(must(io.ReadAll(reply.Body)))
}

func (s *site) awaitMetric(line string) {
	s.Helper()
	until(s.T, "the metrics have "+line, func() bool { _, text := s.fetch("/metrics"); return strings.Contains(text, "\n"+line+"\n") })
}

// lightUp orders s1 from end to end.
func (b *bench) lightUp() {
	b.Helper()
	if err := b.sites[0].order("s1", b.sites[len(b.sites)-1].name); err != nil {
		b.Fatal(err)
	}
	b.sites[0].awaitS1("up")
	until(b.T, "the light arrives", b.lit)
}

func (b *bench) lit() (lit bool) {
	check(b.loop.Call(func() { lit = b.plant.Arrives("east") && b.plant.Arrives("west") }))
	return lit
}

func (b *bench) crossConnects() (count int) {
	check(b.loop.Call(func() {
		for _, s := range b.sites {
			count += len(s.hardware.Installed())
		}
	}))
	return count
}

func (b *bench) wantUnbrokenLight() {
	b.Helper()
	var faults int
	check(b.loop.Call(func() {
		faults = len(b.plant.Outages("east")) + len(b.plant.Outages("west")) + len(b.plant.Violations())
	}))
	if faults > 0 || !b.lit() || b.crossConnects() != 2*len(b.sites) {
		b.Errorf("%d outages and violations, lit %v, %d cross-connects", faults, b.lit(), b.crossConnects())
	}
}
