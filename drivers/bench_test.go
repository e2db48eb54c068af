package drivers_test

import (
	"context"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/openconfig/gnmi/proto/gnmi"
	"go.uber.org/goleak"
	"google.golang.org/grpc"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/loop"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/simhw/agent"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// patience is how long a test waits before it fails. None waits it out to pass.
const patience = 20 * time.Second

type list = []gmpls.CrossConnect

// at is channel n of a line port, counted from 193.10 THz.
func at(port gmpls.Port, n int) gmpls.Endpoint {
	low := 193075*gmpls.GHz + gmpls.Frequency(n)*50*gmpls.GHz
	return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Spectrum: gmpls.Spectrum{Low: low, High: low + 50*gmpls.GHz}}}
}

func whole(port gmpls.Port) gmpls.Endpoint { return gmpls.Endpoint{Port: port} }

var (
	add     = gmpls.CrossConnect{In: whole("c1"), Out: at("east", 0)}
	addC2   = gmpls.CrossConnect{In: whole("c2"), Out: at("east", 0)}
	drop    = gmpls.CrossConnect{In: at("west", 0), Out: whole("c3")}
	through = gmpls.CrossConnect{In: at("west", 1), Out: at("east", 1)}
	hairpin = gmpls.CrossConnect{In: whole("c2"), Out: whole("c4")}
)

// bench is a switch in real time, whose ports east and west share a fibre.
type bench struct {
	testing.TB
	kit
	loop     *loop.Loop
	plant    *simhw.Plant
	hardware *simhw.Switch
	fibre    *simhw.Fibre
}

func newBench(tb testing.TB) *bench {
	tb.Helper()
	return benchFor(tb, kits["fixed grid"])
}

func benchFor(tb testing.TB, k kit) *bench {
	tb.Helper()
	b := &bench{TB: tb, kit: k, loop: loop.New()}
	b.plant = simhw.NewPlant(b.loop.Queue().NewClock())
	var err error
	b.hardware, err = b.plant.AddSwitch(simhw.SwitchConfig{Name: "A", SwitchTime: 2 * time.Millisecond, Clients: 4, Fabric: k.fabric})
	b.must(err)
	for port, line := range k.lines {
		b.must(b.hardware.AddLine(port, line))
	}
	if k.adapter.Kind() != simhw.Undivided {
		_, err = b.hardware.AddAdapters(k.adapter, 2)
		b.must(err)
	}
	b.fibre, err = b.plant.Connect(simhw.FibreConfig{
		A: simhw.End{Switch: b.hardware, Port: "east"}, B: simhw.End{Switch: b.hardware, Port: "west"}, Supervisory: !k.unsupervised, Km: 50,
	})
	b.must(err)
	go b.loop.Run(tb.Context())
	return b
}

func (b *bench) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b *bench) do(work func()) { b.must(b.loop.Call(work)) }

// light plugs a client that sends into c1, and one that expects it into c3.
func (b *bench) light() {
	b.must(b.loop.Call(func() {
		if b.plant.Attach(b.hardware, 1, simhw.Client{Sends: "s"}) != nil || b.plant.Attach(b.hardware, 3, simhw.Client{Expects: "s"}) != nil {
			b.Error("the clients cannot be attached")
		}
	}))
}

// switchDirectly changes the fabric behind the driver's back.
func (b *bench) switchDirectly(batch simhw.Batch) {
	b.Helper()
	done := make(chan error, 1)
	b.do(func() { b.hardware.Apply(batch, func(err error) { done <- err }) })
	b.must(<-done)
}

func (b *bench) holds(want ...gmpls.CrossConnect) {
	b.Helper()
	var got list
	b.do(func() { got = b.hardware.Installed() })
	if !sameSet(got, want) {
		b.Fatalf("the fabric holds %v, want %v", got, want)
	}
}

func sameSet(sorted, other list) bool {
	return slices.Equal(sorted, slices.SortedFunc(slices.Values(other), gmpls.CrossConnect.Compare))
}

func (b *bench) agent(options agent.Options) *agent.Agent {
	b.Helper()
	a, err := agent.New(b.hardware, b.loop.Call, options)
	b.must(err)
	b.Cleanup(a.Close)
	return a
}

func (b *bench) listen() net.Listener {
	b.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	b.must(err)
	return listener
}

// mock is an honest agent, but for the calls that a test takes over.
type mock struct {
	*agent.Agent
	capabilities *gnmi.CapabilityResponse
	get          func(context.Context, *gnmi.GetRequest) (*gnmi.GetResponse, error)
	set          func(context.Context, *gnmi.SetRequest) (*gnmi.SetResponse, error)
	subscribe    func(*call) error
}

func (b *bench) mock() *mock {
	a := b.agent(b.serving)
	return &mock{Agent: a, get: a.Get, set: a.Set, subscribe: func(c *call) error { return a.Subscribe(c) }}
}

func (m *mock) Capabilities(ctx context.Context, r *gnmi.CapabilityRequest) (*gnmi.CapabilityResponse, error) {
	if m.capabilities != nil {
		return m.capabilities, nil
	}
	return m.Agent.Capabilities(ctx, r)
}

func (m *mock) Get(ctx context.Context, r *gnmi.GetRequest) (*gnmi.GetResponse, error) {
	return m.get(ctx, r)
}

func (m *mock) Set(ctx context.Context, r *gnmi.SetRequest) (*gnmi.SetResponse, error) {
	return m.set(ctx, r)
}

func (m *mock) Subscribe(stream gnmi.GNMI_SubscribeServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	return m.subscribe(&call{GNMI_SubscribeServer: stream, first: first, list: first.GetSubscribe(), send: stream.Send})
}

// call is a subscription whose request a mock has seen, and whose replies it
// may tamper with.
type call struct {
	gnmi.GNMI_SubscribeServer
	first *gnmi.SubscribeRequest
	list  *gnmi.SubscriptionList
	send  func(*gnmi.SubscribeResponse) error
}

func (c *call) Recv() (*gnmi.SubscribeRequest, error) {
	if first := c.first; first != nil {
		c.first = nil
		return first, nil
	}
	return c.GNMI_SubscribeServer.Recv()
}

func (c *call) Send(r *gnmi.SubscribeResponse) error { return c.send(r) }

// serve returns the options of a driver for the device.
func (b *bench) serve(m *mock) drivers.Options {
	server, listener := grpc.NewServer(), b.listen()
	gnmi.RegisterGNMIServer(server, m)
	go func() { _ = server.Serve(listener) }()
	b.Cleanup(server.Stop)
	options := b.driving
	if options.Model == "" {
		b.do(func() { options.Model = agent.ModelOf(b.hardware) })
	}
	options.Device = device.Options{Address: listener.Addr().String(), Insecure: true, Post: b.loop.Post}
	return options
}

func (b *bench) dial(options drivers.Options) *controller {
	b.Helper()
	d, err := drivers.New(options)
	b.must(err)
	return b.start(d.Monitored(), d.Close)
}

// controller stands in for a node.
type controller struct {
	*bench
	driver  crossconnect.Driver
	stop    func()
	reports chan crossconnect.Report
	last    crossconnect.BatchID
	lit     map[gmpls.Endpoint]bool
	// conditions has what was last said of each input.
	conditions map[gmpls.Endpoint]gmpls.Condition
}

func (b *bench) start(driver crossconnect.Driver, stop func()) *controller {
	c := &controller{bench: b, driver: driver, stop: stop, reports: make(chan crossconnect.Report, 4096), lit: map[gmpls.Endpoint]bool{}}
	c.conditions = map[gmpls.Endpoint]gmpls.Condition{}
	b.do(func() { driver.Start(func(r crossconnect.Report) { c.reports <- r }) })
	b.Cleanup(stop)
	return c
}

func (c *controller) hear() crossconnect.Report {
	c.Helper()
	select {
	case report := <-c.reports:
		if synced, ok := report.(crossconnect.Synced); ok {
			clear(c.lit)
			clear(c.conditions)
			for _, signal := range synced.Signals {
				c.note(signal)
			}
		} else if signal, ok := report.(crossconnect.SignalChanged); ok {
			c.note(signal)
		}
		return report
	case <-time.After(patience):
		c.Fatalf("no report came, and these are lit: %v", c.lit)
		return nil
	}
}

// note passes over the ports that are not ours, as a node does.
func (c *controller) note(signal crossconnect.SignalChanged) {
	c.conditions[signal.Input] = signal.Condition
	_, ours := c.lines[signal.Input.Port]
	inner := signal.Input.Port.Client().Role() == gmpls.Adjacency && signal.Input.Resource != gmpls.WholeFibre
	if (ours || inner) && signal.Condition == gmpls.SignalOK {
		c.lit[signal.Input] = true
	} else {
		delete(c.lit, signal.Input)
	}
}

// next returns the next report but for signals, which must be an R.
func next[R crossconnect.Report](c *controller) R {
	c.Helper()
	for {
		report := c.hear()
		if wanted, ok := report.(R); ok {
			return wanted
		}
		if _, signal := report.(crossconnect.SignalChanged); !signal {
			c.Fatalf("got %T%v, want %T", report, report, *new(R))
		}
	}
}

func (c *controller) synced(installed, foreign list) *controller {
	c.Helper()
	if got := next[crossconnect.Synced](c); !sameSet(got.Installed, installed) || !sameSet(got.Foreign, foreign) {
		c.Fatalf("synced with %v and foreign %v, want %v and %v", got.Installed, got.Foreign, installed, foreign)
	}
	return c
}

func (c *controller) send(remove, add list) {
	c.last++
	c.do(func() { c.driver.Apply(crossconnect.Batch{ID: c.last, Remove: remove, Add: add}) })
}

func (c *controller) apply(remove, add list) error {
	c.Helper()
	c.send(remove, add)
	applied := next[crossconnect.Applied](c)
	if applied.Batch != c.last {
		c.Fatalf("batch %d was answered, want %d", applied.Batch, c.last)
	}
	return applied.Err
}

// sees waits until just these inputs are lit.
func (c *controller) sees(inputs ...gmpls.Endpoint) {
	c.Helper()
	for len(c.lit) != len(inputs) || slices.ContainsFunc(inputs, func(e gmpls.Endpoint) bool { return !c.lit[e] }) {
		next[crossconnect.SignalChanged](c)
	}
}

func (b *bench) says(err error, want string) {
	b.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		b.Fatalf("got the error %v, want one that says %q", err, want)
	}
}
