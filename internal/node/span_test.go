package node_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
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

const spanWait = 20 * time.Second

type spanScheme struct {
	name          string
	protection    gmpls.LinkProtection
	fibres, spare int
}

var (
	onePlusOne  = spanScheme{"1+1", gmpls.DedicatedOnePlusOne, 2, 1}
	oneToOne    = spanScheme{"1:1", gmpls.DedicatedOneToOne, 2, 1}
	oneForTwo   = spanScheme{"1:2", gmpls.SharedProtection, 3, 1}
	spanSchemes = []spanScheme{
		onePlusOne, oneToOne, oneForTwo, {"2+2", gmpls.DedicatedOnePlusOne, 4, 2}, {"2:3", gmpls.SharedProtection, 5, 2},
	}
)

// spanLine has room for just so many of a signal, so that services spread over
// the working fibres.
type spanLine struct {
	spec   technology.LineSpec
	signal gmpls.SignalType
	room   int
}

var (
	wdmSpan   = spanLine{technology.LineSpec{Name: "dwdm-50", Channels: 2}, gmpls.OpticalChannel, 2}
	sdhSpan   = spanLine{technology.LineSpec{Name: "stm-1"}, "vc-4", 1}
	spanLines = []spanLine{wdmSpan, sdhSpan, {technology.LineSpec{Name: "fibre"}, "fibre", 1}}
)

// bundles is a chain A-B-C of protected links. B is master of A-B, and slave of B-C.
type bundles struct {
	*network
	spanScheme
	line    spanLine
	a, b, c *site
	ab, bc  []*simhw.Fibre
	clocks  map[*site]*timer.Clock
	all     []*order
}

func newBundles(t *testing.T, seed uint64, scheme spanScheme, line spanLine, supervisory bool, switchTimes ...time.Duration) *bundles {
	n := &bundles{network: newNetwork(t, seed), spanScheme: scheme, line: line, clocks: map[*site]*timer.Clock{}}
	for i := range 3 {
		n.addSite(append(switchTimes, 10*ms, 10*ms, 10*ms)[i], 3*ms)
	}
	n.a, n.b, n.c = n.sites[0], n.sites[1], n.sites[2]
	n.ab, n.bc = n.bundle(n.a, n.b, supervisory), n.bundle(n.b, n.c, supervisory)
	return n
}

func (n *bundles) bundle(a, b *site, supervisory bool) (fibres []*simhw.Fibre) {
	name, line := a.config.Name+"-"+b.config.Name, must(node.Technologies.Line(n.line.spec))
	port := func(i int) gmpls.Port { return gmpls.Port(fmt.Sprintf("%s/%d", name, i+1)) }
	for _, ends := range [][2]*site{{a, b}, {b, a}} {
		here, far := &ends[0].config, ends[1].config.ID
		link := node.Link{
			Name: name, ID: gmpls.LinkID(len(here.Links) + 1), Neighbour: far, Line: line, Supervisory: supervisory, Metric: 10, Delay: ms,
			Protection: n.protection, Spare: n.spare, WaitToRestore: spanWait,
		}
		for i := range n.fibres {
			if err := ends[0].hardware.AddLine(port(i), sim.Line(line)); err != nil {
				n.Fatal(err)
			}
			link.Fibres = append(link.Fibres, node.Fibre{Port: port(i), ID: gmpls.InterfaceID(int(link.ID)*10 + i)})
		}
		here.Channels = append(here.Channels, node.Channel{Neighbour: far, Local: here.ID.Addr(), Remote: far.Addr()})
		here.Links = append(here.Links, link)
	}
	for i := range n.fibres {
		// The spares take a longer way than the control network does.
		fibres = append(fibres, must(n.plant.Connect(simhw.FibreConfig{
			A: simhw.End{Switch: a.hardware, Port: port(i)}, B: simhw.End{Switch: b.hardware, Port: port(i)},
			Delay: time.Duration(1+2*(i/(n.fibres-n.spare))) * ms, Supervisory: supervisory,
		})))
	}
	return fibres
}

// boot gives a site a new controller, in place of any that it has.
func (n *bundles) boot(s *site) {
	if n.clocks[s] != nil {
		n.note("%s restarts", s.config.Name)
		n.clocks[s].Stop()
	}
	clock := n.queue.NewClock()
	n.clocks[s] = clock
	s.Node = must(node.New(s.config, node.World{
		Clock: clock, Rand: rand.New(rand.NewPCG(n.rand.Uint64(), 0)), Driver: sim.New(clock, s.hardware),
		Send: n.send, Observe: func(event node.Event) { n.observe(s, event) },
	}))
	s.Start()
}

func (n *bundles) start() {
	for _, s := range n.sites {
		n.boot(s)
	}
	n.queue.Advance(5 * time.Second)
}

// fill orders services from A to C, until so many working fibres are full.
func (n *bundles) fill(fibres int, oneWay bool) {
	for range fibres * n.line.room {
		o := n.orderOne(oneWay)
		n.queue.Advance(time.Second)
		n.wantUp(o, 2)
		n.all = append(n.all, o)
	}
}

// orderOne does not demand a spare, so that it is also served while that is in use.
func (n *bundles) orderOne(oneWay bool) *order {
	return n.order(n.a, n.c, func(o *service.Order) {
		o.Signal, o.OneWay = gmpls.Signal{Type: n.line.signal}, oneWay
	})
}

func (n *bundles) working() int { return n.fibres - n.spare }

func (n *bundles) outages() (all []time.Duration) {
	for _, o := range n.all {
		all = slices.Concat(all, n.plant.Outages(o.forward()), n.plant.Outages(o.back()))
	}
	return all
}

func (n *bundles) wantAllUp() {
	n.Helper()
	for _, o := range n.all {
		n.wantUp(o, 2)
	}
	n.wantNoViolation()
}

func (n *bundles) countDark() (dark int) {
	for _, o := range n.all {
		if !n.lit(o) {
			dark++
		}
	}
	return dark
}

// wantCarried checks what the first spare of a site's link carries.
func (n *bundles) wantCarried(s *site, link int, want gmpls.Port) {
	n.Helper()
	if got := s.Adjacency().Links[link].Ports[n.working()].Span; !got.Spare || got.Carries != want {
		n.Fatalf("the spare at %s is %+v; want it to carry %q", s.config.Name, got, want)
	}
}

func (n *bundles) wantClearedAway() {
	n.Helper()
	for _, o := range n.all {
		n.delete(o)
	}
	n.queue.Advance(time.Minute)
	n.wantEmpty()
	n.wantNoViolation()
}

func spanAlarm(s *site, kind node.AlarmKind) string {
	for _, alarm := range s.Alarms() {
		if alarm.Kind == kind {
			return alarm.Text
		}
	}
	return ""
}

// RFC 4426 §2.1, §2.3 and §2.4.
func TestASpanHidesACutAndRevertsWithoutLoss(t *testing.T) {
	for _, scheme := range spanSchemes {
		for _, line := range spanLines {
			for _, supervisory := range []bool{true, false} {
				for _, direction := range []simhw.Direction{simhw.Both, simhw.AToB, simhw.BToA} {
					t.Run(fmt.Sprint(scheme.name, line.spec.Name, supervisory, direction), func(t *testing.T) {
						cutAndRepair(newBundles(t, 1, scheme, line, supervisory), direction, supervisory)
					})
				}
			}
		}
	}
}

func cutAndRepair(n *bundles, direction simhw.Direction, supervisory bool) {
	n.start()
	n.fill(n.working(), false)
	since := n.all[0].status()
	n.bc[0].Cut(direction)
	for range 300 {
		n.queue.Advance(ms)
		if s := n.all[0].status(); s.State != since.State || n.a.TEDLinks() != 2 {
			n.Fatalf("the head-end heard of the cut: %v, with %d links", s.State, n.a.TEDLinks())
		}
	}
	n.wantAllUp()
	n.wantCarried(n.c, 0, "B-C/1")
	outages, limit, want := n.outages(), 25*ms, n.line.room
	if n.protection == gmpls.DedicatedOnePlusOne {
		limit = 13 * ms // detection and one switching time
	}
	if !supervisory {
		limit += 5 * ms
	}
	if direction == simhw.Both {
		want *= 2
	}
	if len(outages) != want || slices.Max(outages) > limit {
		n.Fatalf("outages %v; want %d of at most %v", outages, want, limit)
	}
	n.note("outage %v", slices.Max(outages))
	if spanAlarm(n.b, node.LinkFailed) == "" || spanAlarm(n.c, node.LinkFailed) == "" || len(n.a.Alarms()) > 0 {
		n.Errorf("alarms %v, %v and %v; want one at each end of the cut", n.a.Alarms(), n.b.Alarms(), n.c.Alarms())
	}

	n.bc[0].Repair(direction)
	n.queue.Advance(spanWait - time.Second)
	n.wantCarried(n.b, 1, "B-C/1")
	n.queue.Advance(15 * time.Second)
	if n.protection != gmpls.DedicatedOnePlusOne {
		n.wantCarried(n.b, 1, "")
		n.wantCarried(n.c, 0, "")
	}
	if n.wantAllUp(); !slices.Equal(n.outages(), outages) || len(n.b.Alarms())+len(n.c.Alarms()) > 0 {
		n.Errorf("after reversion: outages %v, alarms %v and %v", n.outages(), n.b.Alarms(), n.c.Alarms())
	}
	n.wantClearedAway()
}

// RFC 4426 §2.1.
func TestOnePlusOneSpanNeedsNoMessage(t *testing.T) {
	n := newBundles(t, 1, onePlusOne, sdhSpan, true)
	n.start()
	n.fill(1, false)
	n.loss = 1
	for _, f := range n.ab {
		f.Cut(simhw.Both)
		n.queue.Advance(time.Minute)
		n.wantAllUp()
		f.Repair(simhw.Both)
		n.queue.Advance(time.Second)
	}
	if outages := n.outages(); len(outages) != 4 || slices.Max(outages) != 13*ms {
		t.Errorf("outages %v; want four of 13 ms", outages)
	}
}

func TestAFaultThatTheSpanCannotMendReachesTheHeadEnd(t *testing.T) {
	for name, spoil := range map[string]func(*bundles){
		"the spare is cut":   func(n *bundles) { n.bc[2].Cut(simhw.Both) },
		"the switch refuses": func(n *bundles) { n.b.hardware.Refuse(true) },
		"the master is deaf": func(n *bundles) { n.passes = func(p gmpls.Packet) bool { return n.hosts[p.To] != n.c } },
		"the spare is patched by hand": func(n *bundles) {
			at := n.b.hardware.Installed()[0].Out
			at.Port = "B-C/3"
			n.b.hardware.Apply(simhw.Batch{Add: []gmpls.CrossConnect{{In: gmpls.Endpoint{Port: "c9"}, Out: at}}}, nil)
		},
	} {
		t.Run(name, func(t *testing.T) {
			n := newBundles(t, 1, oneForTwo, sdhSpan, true)
			n.start()
			n.fill(1, false)
			spoil(n)
			n.queue.Advance(100 * ms)
			n.bc[0].Cut(simhw.Both)
			n.queue.Advance(time.Second)
			if s := n.all[0].status(); s.State == service.Up {
				t.Errorf("the service is %v, and lit %v", s.State, n.lit(n.all[0]))
			}
			n.wantNoViolation()
			if name == "the spare is patched by hand" {
				return
			}
			n.bc[2].Repair(simhw.Both)
			n.b.hardware.Refuse(false)
			n.passes = nil
			n.queue.Advance(15 * time.Second)
			n.wantAllUp()
		})
	}
}

// RFC 4426 §2.6.
func TestASpareIsEmptiedAtBothEndsBeforeItChangesHands(t *testing.T) {
	for _, times := range [][]time.Duration{{ms, 80 * ms}, {80 * ms, ms}} {
		n := newBundles(t, 1, oneForTwo, sdhSpan, true, times...)
		n.start()
		n.fill(2, false)
		n.ab[0].Cut(simhw.Both)
		n.queue.Advance(time.Second)
		n.ab[1].Cut(simhw.Both)
		n.queue.Advance(time.Second)
		if n.wantCarried(n.a, 0, "A-B/1"); n.countDark() != 1 {
			t.Fatalf("%d services are dark; want the second alone", n.countDark())
		}
		before := len(n.outages())
		n.ab[0].Repair(simhw.Both) // The failure outranks this fibre's wait-to-restore.
		n.queue.Advance(time.Second)
		n.wantCarried(n.a, 0, "A-B/2")
		if n.wantAllUp(); len(n.outages()) != before+2 {
			t.Errorf("outages %v; want none from the handover", n.outages())
		}
	}
}

func TestAnIdleFibreGivesUpItsSpare(t *testing.T) {
	n := newBundles(t, 1, oneForTwo, sdhSpan, true)
	n.start()
	n.fill(1, false)
	for _, i := range []int{1, 0} {
		n.ab[i].Cut(simhw.Both)
		n.queue.Advance(time.Second)
		n.wantCarried(n.b, 0, gmpls.Port(fmt.Sprintf("A-B/%d", i+1)))
	}
	n.wantAllUp()
}

func TestServicesComeAndGoOnASpare(t *testing.T) {
	for _, scheme := range spanSchemes {
		n := newBundles(t, 1, scheme, wdmSpan, true)
		n.ab[0].Cut(simhw.Both) // LMP never learns where this one leads.
		n.start()
		n.fill(n.working(), false)
		n.wantClearedAway()
	}
}

func TestARestartOnASpareTouchesNothing(t *testing.T) {
	for _, scheme := range spanSchemes {
		for _, oneWay := range []bool{false, true} {
			for _, who := range []string{"B", "C", "BC"} {
				t.Run(fmt.Sprint(scheme.name, oneWay, who), func(t *testing.T) {
					restartOnASpare(newBundles(t, 1, scheme, sdhSpan, true), oneWay, who)
				})
			}
		}
	}
}

func restartOnASpare(n *bundles, oneWay bool, who string) {
	n.start()
	n.fill(n.working(), oneWay)
	last := n.working() - 1
	n.ab[last].Cut(simhw.Both)
	n.bc[last].Cut(simhw.Both)
	n.queue.Advance(time.Second)
	outages, watching := n.outages(), true
	for _, s := range n.sites {
		before := s.hardware.Installed()
		s.hardware.Watch(func() {
			if now := s.hardware.Installed(); watching && !slices.Equal(now, before) {
				n.Fatalf("at %v %s went from %v to %v", n.queue.Elapsed(), s.config.Name, before, now)
			}
		})
		if strings.Contains(who, s.config.Name) {
			n.boot(s)
		}
	}
	n.queue.Advance(time.Second)
	if !n.b.Adjacency().InContact || !n.c.Adjacency().InContact {
		n.Fatal("a reading of the switch is still withheld")
	}
	n.queue.Advance(3 * time.Minute)
	n.wantAllUp()
	watching = false
	n.ab[last].Repair(simhw.Both)
	n.bc[last].Repair(simhw.Both)
	n.queue.Advance(2 * spanWait)
	if n.wantAllUp(); !slices.Equal(n.outages(), outages) {
		n.Errorf("outages %v; want still %v", n.outages(), outages)
	}
	n.wantClearedAway()
}

func (n *bundles) swap(s *site, a, b gmpls.Port) {
	if err := n.plant.Swap(simhw.End{Switch: s.hardware, Port: a}, simhw.End{Switch: s.hardware, Port: b}); err != nil {
		n.Fatal(err)
	}
}

func TestASpanKnowsSwappedFibresByLMP(t *testing.T) {
	n := newBundles(t, 1, oneForTwo, sdhSpan, true)
	n.swap(n.b, "A-B/1", "A-B/2")
	n.start()
	n.fill(2, false)
	n.ab[0].Cut(simhw.Both)
	n.queue.Advance(time.Second)
	n.wantCarried(n.a, 0, "A-B/1")
	n.wantCarried(n.b, 0, "A-B/2")
	n.wantAllUp()
}

func TestEndsThatDisagreeOnProtectionKeepTheLinkDown(t *testing.T) {
	for want, spoil := range map[string]func(*bundles){
		"this end has 1+1 protection, and the neighbour has 1:1": func(n *bundles) { n.b.config.Links[0].Protection = gmpls.DedicatedOneToOne },
		"the neighbour has no protection":                        func(n *bundles) { n.b.config.Links[0].Protection, n.b.config.Links[0].Spare = 0, 0 },
		"spare at one end and working at the other":              func(n *bundles) { n.swap(n.b, "A-B/1", "A-B/3") },
		"are a pair here, but their far ends are not":            func(n *bundles) { n.swap(n.b, "A-B/1", "A-B/2") },
	} {
		n := newBundles(t, 1, spanSchemes[3], sdhSpan, true)
		spoil(n)
		n.start()
		if got := spanAlarm(n.a, node.ProtectionMismatch); !strings.Contains(got, want) || n.c.TEDLinks() != 1 {
			t.Errorf("alarm %q, with %d links in service; want %q, with one", got, n.c.TEDLinks(), want)
		}
	}
}

func TestProtectionChangesOnlyOnAnIdleLink(t *testing.T) {
	n := newBundles(t, 1, onePlusOne, sdhSpan, true)
	n.start()
	become := func(p gmpls.LinkProtection) func(*node.Config) {
		return func(c *node.Config) { c.Links[0].Protection, c.Links[0].Spare = p, 0 }
	}
	for _, p := range []gmpls.LinkProtection{0, gmpls.DedicatedOneToOne} {
		n.reconfigure(n.a, become(p))
		n.queue.Advance(15 * time.Second)
		if spanAlarm(n.a, node.ProtectionMismatch)+spanAlarm(n.b, node.ProtectionMismatch) == "" {
			t.Errorf("no alarm while only one end has changed to %v", p)
		}
		n.reconfigure(n.b, become(p))
		n.queue.Advance(15 * time.Second)
		if alarms := append(n.a.Alarms(), n.b.Alarms()...); len(alarms) > 0 || n.c.TEDLinks() != 2 {
			t.Fatalf("alarms %v, with %d links in service", alarms, n.c.TEDLinks())
		}
	}
	n.fill(1, false)
	n.wantRefusal(n.a, "cannot rewire link A-B: it carries 1 LSP", become(gmpls.DedicatedOnePlusOne))
	n.wantRefusal(n.a, "link A-B: M:N protection needs a spare fibre", become(gmpls.SharedProtection))
	n.wantRefusal(n.a, "needs an even number of fibres, not 1", func(c *node.Config) { c.Links[0].Fibres = c.Links[0].Fibres[:1] })
	n.wantRefusal(n.a, "can have spare fibres", func(c *node.Config) { c.Links[0].Protection, c.Links[0].Spare = 0, 1 })
	n.reconfigure(n.b, func(c *node.Config) { c.Links[0].WaitToRestore = time.Second })
	n.ab[0].Cut(simhw.AToB)
	n.queue.Advance(time.Second)
	n.wantAllUp()
	n.ab[0].Repair(simhw.AToB)
	n.queue.Advance(spanWait / 2)
	n.wantCarried(n.a, 0, "")
}

// RFC 4426 §2.6: no order of events may bring a client another's signal, and
// once they stop the span must mend what it has spares for.
func TestSpanStorm(t *testing.T) {
	seeds := []uint64{272, 548, 768} // These once failed, as did 40 and 50.
	for seed := range uint64(70) {
		seeds = append(seeds, seed)
	}
	for _, seed := range seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 1))
			pace := func() time.Duration { return []time.Duration{ms, 10 * ms, 120 * ms}[random.IntN(3)] }
			scheme := []spanScheme{onePlusOne, oneToOne, oneForTwo, oneForTwo, spanSchemes[3], spanSchemes[4], spanSchemes[4]}[seed%7]
			n := newBundles(t, seed, scheme, spanLines[seed%3], seed%5 != 0, pace(), pace(), pace())
			n.start()
			n.fill(n.working(), seed%4 == 0)
			n.duplication, n.jitter = 0.1, time.Duration(random.IntN(30))*ms
			for range 60 {
				n.upset()
				n.queue.Advance(time.Duration(random.Float64() * float64([]time.Duration{10 * ms, 200 * ms, 3 * time.Second}[random.IntN(3)])))
				n.wantNoViolation()
			}
			n.calm()
		})
	}
}

func (n *bundles) upset() {
	fibres := slices.Concat(n.ab, n.bc)
	i, direction := n.rand.IntN(len(fibres)), simhw.Direction(1+n.rand.IntN(3))
	switch roll := n.rand.IntN(23); {
	case roll < 7:
		n.note("cut %d %v", i, direction)
		fibres[i].Cut(direction)
	case roll < 16:
		n.note("repair %d", i)
		fibres[i].Repair(simhw.Both)
	case roll < 19:
		n.loss = []float64{0, 0, 0.3, 1}[n.rand.IntN(4)]
		n.note("loss %v", n.loss)
	case roll < 22:
		replaced := n.rand.IntN(len(n.all))
		n.delete(n.all[replaced])
		n.all[replaced] = n.orderOne(n.all[replaced].OneWay)
	default:
		n.boot(n.sites[1+n.rand.IntN(2)])
	}
}

// calm leaves one working fibre of each link cut, and then none.
func (n *bundles) calm() {
	n.note("calm")
	n.loss = 0
	for _, f := range slices.Concat(n.ab[1:], n.bc[1:]) {
		f.Repair(simhw.Both)
	}
	n.queue.Advance(3 * time.Minute)
	n.ab[0].Cut(simhw.Both)
	n.bc[0].Cut(simhw.Both)
	n.queue.Advance(30 * time.Second)
	n.wantAllUp()
	outages := n.outages()
	n.ab[0].Repair(simhw.Both)
	n.bc[0].Repair(simhw.Both)
	n.queue.Advance(2 * spanWait)
	if n.wantAllUp(); !slices.Equal(n.outages(), outages) {
		n.Errorf("the reversion lost traffic: outages went from %v to %v", outages, n.outages())
	}
	if n.protection != gmpls.DedicatedOnePlusOne {
		n.wantCarried(n.a, 0, "")
		n.wantCarried(n.c, 0, "")
	}
	n.wantClearedAway()
}
