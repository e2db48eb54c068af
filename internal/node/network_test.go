package node_test

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
)

const ms = time.Millisecond

// network is real nodes over a simulated plant and a control network that may
// lose, repeat and reorder packets.
type network struct {
	*testing.T
	queue  *timer.Queue
	clock  *timer.Clock
	rand   *rand.Rand
	plant  *simhw.Plant
	sites  []*site
	spans  []*span
	hosts  map[netip.Addr]*site
	orders map[string]*order

	// loss and duplication are chances, and jitter the most extra delay.
	loss, duplication float64
	jitter            time.Duration
	// passes, if set, sees each packet and may drop it.
	passes func(gmpls.Packet) bool
}

type site struct {
	*node.Node
	config   node.Config
	clock    *timer.Clock
	hardware *simhw.Switch
	clients  map[gmpls.ClientPort]*order
	raised   []node.Alarm
}

type span struct {
	*simhw.Fibre
	a, b *site
	port gmpls.Port
}

type order struct {
	service.Order
	from, to *site
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newNetwork(t *testing.T, seed uint64) *network {
	queue := timer.NewQueue(time.Unix(0, 0))
	return &network{
		T: t, queue: queue, clock: queue.NewClock(), rand: rand.New(rand.NewPCG(seed, 0)),
		plant: simhw.NewPlant(queue.NewClock()), hosts: map[netip.Addr]*site{}, orders: map[string]*order{},
	}
}

// addSite names the sites A, B and so on.
func (n *network) addSite(switchTime, detectTime time.Duration) *site {
	name := string(rune('A' + len(n.sites)))
	s := &site{
		config:   node.Config{ID: gmpls.NodeID(0xc0000201 + len(n.sites)), Name: name, DetectTime: detectTime},
		hardware: must(n.plant.AddSwitch(simhw.SwitchConfig{Name: name, SwitchTime: switchTime, DetectTime: detectTime, Clients: simhw.Unlimited})),
		clients:  map[gmpls.ClientPort]*order{},
	}
	n.sites, n.hosts[s.config.ID.Addr()] = append(n.sites, s), s
	return s
}

func line(channels int) technology.Line {
	return must(node.Technologies.Line(technology.LineSpec{Name: "dwdm-50", Channels: channels}))
}

// join lays a fibre pair of 1 ms, with a control channel beside it.
func (n *network) join(a, b *site, channels int, supervisory bool) {
	name := a.config.Name + "-" + b.config.Name
	s := &span{a: a, b: b, port: gmpls.Port(name)}
	for _, ends := range [][2]*site{{a, b}, {b, a}} {
		here, far := &ends[0].config, ends[1].config.ID
		if err := ends[0].hardware.AddLine(s.port, simhw.Line{Extent: line(channels).Extent().Spectrum, Raster: 50 * gmpls.GHz}); err != nil {
			n.Fatal(err)
		}
		here.Channels = append(here.Channels, node.Channel{Neighbour: far, Local: here.ID.Addr(), Remote: far.Addr()})
		here.Links = append(here.Links, node.Link{
			Name: name, ID: gmpls.LinkID(len(here.Links) + 1), Neighbour: far, Line: line(channels),
			Fibres: []node.Fibre{{ID: gmpls.InterfaceID(len(here.Links) + 1), Port: s.port}}, Supervisory: supervisory, Metric: 10, Delay: ms,
		})
	}
	s.Fibre = must(n.plant.Connect(simhw.FibreConfig{
		A: simhw.End{Switch: a.hardware, Port: s.port}, B: simhw.End{Switch: b.hardware, Port: s.port}, Delay: ms, Supervisory: supervisory,
	}))
	n.spans = append(n.spans, s)
}

func (n *network) build(s *site) (err error) {
	s.clock = n.queue.NewClock()
	s.Node, err = node.New(s.config, node.World{
		Clock: s.clock, Rand: rand.New(rand.NewPCG(n.rand.Uint64(), 0)), Driver: sim.New(s.clock, s.hardware),
		Send: n.send, Observe: func(event node.Event) { n.observe(s, event) },
	})
	return err
}

// start runs the controllers until they have had time to learn the network.
func (n *network) start() {
	for _, s := range n.sites {
		if err := n.build(s); err != nil {
			n.Fatal(err)
		}
	}
	for _, s := range n.sites {
		s.Start()
	}
	n.queue.Advance(3 * time.Second)
}

func (n *network) send(p gmpls.Packet) {
	if n.passes != nil && !n.passes(p) || n.rand.Float64() < n.loss {
		return
	}
	for again := true; again; again = n.rand.Float64() < n.duplication {
		delay := ms + time.Duration(n.rand.Int64N(int64(n.jitter)+1))
		n.clock.NewTimer(func() { n.hosts[p.To].Receive(p) }).StartIdle(delay)
	}
}

func (n *network) observe(s *site, event node.Event) {
	switch e := event.(type) {
	case node.ClientAssigned:
		n.note("%s: %v is for %s", s.config.Name, e.Port, e.Service)
		n.plugIn(s, e.Port, n.orders[e.Service])
	case node.AlarmChanged:
		n.note("%s: alarm %v: %s %s", s.config.Name, e.Raised, e.Kind, e.Link)
		if e.Raised {
			s.raised = append(s.raised, e.Alarm)
		}
	case node.ServiceChanged:
		n.note("%s is %v %v %s %v>%v %s", e.Order.Name, e.State, e.Route, e.Channel, e.FromPort, e.ToPort, e.Reason)
	}
}

// note adds to the story that a failed test prints.
func (n *network) note(format string, args ...any) {
	n.Logf("%10.4f %s", n.queue.Elapsed().Seconds(), fmt.Sprintf(format, args...))
}

// plugIn attaches a service's client to a port that it was given.
func (n *network) plugIn(s *site, port gmpls.ClientPort, o *order) {
	client := simhw.Client{Sends: o.forward(), Expects: o.back()}
	if s == o.to {
		client.Sends, client.Expects = client.Expects, client.Sends
	}
	if err := n.plant.Attach(s.hardware, port, client); err != nil {
		n.Fatal(err)
	}
	s.clients[port] = o
}

// order adds a service, with the default settings unless adjust changes them.
func (n *network) order(from, to *site, adjust func(*service.Order)) *order {
	o := &order{from: from, to: to}
	o.Order = service.NewOrder(fmt.Sprintf("s%d", len(n.orders)+1), to.config.ID.String())
	if adjust != nil {
		adjust(&o.Order)
	}
	n.orders[o.Name] = o
	n.note("order %s %s>%s one-way=%v restore=%v revertive=%v", o.Name, from.config.Name, to.config.Name, o.OneWay, o.Restore, o.Revertive)
	if err := from.Order(o.Order); err != nil {
		n.Fatal(err)
	}
	return o
}

func (n *network) delete(o *order) {
	n.note("delete %s", o.Name)
	if err := o.from.Delete(o.Name); err != nil {
		n.Fatal(err)
	}
}

func (o *order) forward() simhw.SignalID { return simhw.SignalID(o.Name + " forward") }

func (o *order) back() simhw.SignalID {
	if o.OneWay {
		return ""
	}
	return simhw.SignalID(o.Name + " back")
}

func (o *order) status() service.Status {
	status, _ := o.from.Service(o.Name)
	return status
}

func (n *network) lit(o *order) bool {
	return n.plant.Arrives(o.forward()) && (o.OneWay || n.plant.Arrives(o.back()))
}

func (n *network) wantUp(o *order, hops int) {
	n.Helper()
	if s := o.status(); s.State != service.Up || !n.lit(o) || len(s.Route) != hops {
		n.Fatalf("%s is %v (%s) over %d hops, lit %v; want it up and lit over %d", o.Name, s.State, s.Reason, len(s.Route), n.lit(o), hops)
	}
}

func (n *network) wantNoViolation() {
	n.Helper()
	for _, v := range n.plant.Violations() {
		n.Fatalf("violation at %v: %s", v.At.Sub(time.Unix(0, 0)), v.Text)
	}
}

func (n *network) wantEmpty() {
	n.Helper()
	for _, s := range n.sites {
		if left := s.hardware.Installed(); !s.Idle() || len(left) > 0 {
			n.Fatalf("something is left at %s: idle %v, cross-connects %v", s.config.Name, s.Idle(), left)
		}
	}
}

// within lets time pass until the condition holds, and reports whether it came to.
func (n *network) within(limit time.Duration, condition func() bool) bool {
	for end := n.queue.Elapsed() + limit; !condition(); n.queue.Advance(time.Second) {
		if n.queue.Elapsed() >= end {
			return false
		}
	}
	return true
}
