package node_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/sim"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/lmp"
	lmpwire "github.com/gmplsd/gmplsd/lmp/wire"
	"github.com/gmplsd/gmplsd/simhw"
)

// lldpDriver is a switch that carries no Test messages. It has LLDP if see is set.
type lldpDriver struct {
	crossconnect.Driver
	clock    *timer.Clock
	hardware *simhw.Switch
	see      func(simhw.End) crossconnect.PortIdentity
	report   func(crossconnect.Report)
	last     map[gmpls.Port]crossconnect.LLDP
	// shown, if set, stands between the far port and what this switch sees of it.
	shown func(simhw.End) crossconnect.PortIdentity
}

// asSold names a switch as its maker might, and not after its node.
func asSold(end simhw.End) crossconnect.PortIdentity {
	return crossconnect.PortIdentity{Chassis: "00:" + end.Switch.Name(), System: "roadm", Port: string(end.Port)}
}

func afterItsNode(end simhw.End) crossconnect.PortIdentity {
	return crossconnect.PortIdentity{System: end.Switch.Name(), Port: string(end.Port)}
}

func (d *lldpDriver) Start(report func(crossconnect.Report)) {
	d.report = report
	d.poll()
	d.Driver.Start(report)
}

func (d *lldpDriver) Discover() { d.clock.After(0, func() { d.read(true) }) }

func (d *lldpDriver) poll() {
	d.clock.NewTimer(func() { d.read(false); d.poll() }).StartIdle(time.Second)
}

func (d *lldpDriver) read(asked bool) {
	ports := map[gmpls.Port]crossconnect.LLDP{}
	for _, port := range d.hardware.Ports() {
		if _, isLine := d.hardware.Line(port); isLine && d.see != nil {
			entry := crossconnect.LLDP{Own: d.see(simhw.End{Switch: d.hardware, Port: port})}
			if far, ok := d.hardware.Neighbour(port); ok && d.shown != nil {
				entry.Neighbour = d.shown(far)
			} else if ok {
				entry.Neighbour = d.see(far)
			}
			ports[port] = entry
		}
	}
	if asked || !maps.Equal(ports, d.last) {
		d.last = ports
		d.report(crossconnect.Discovered{Ports: ports})
	}
}

// square is A-B-C-D-A, on switches without Test messages.
type square struct {
	*network
	a, b, c, d *site
	see, shown func(simhw.End) crossconnect.PortIdentity
}

const testPort gmpls.ClientPort = 99

func newSquare(t *testing.T, see func(simhw.End) crossconnect.PortIdentity, supervisory bool) *square {
	n := &square{network: newNetwork(t, 1), see: see}
	n.a, n.b, n.c, n.d = n.addSite(10*ms, ms), n.addSite(10*ms, ms), n.addSite(10*ms, ms), n.addSite(10*ms, ms)
	for _, ends := range [][2]*site{{n.a, n.b}, {n.b, n.c}, {n.a, n.d}, {n.d, n.c}} {
		n.join(ends[0], ends[1], 8, supervisory)
		here, far := &ends[0].config.Links[len(ends[0].config.Links)-1], &ends[1].config.Links[len(ends[1].config.Links)-1]
		here.RemoteID, far.RemoteID = far.ID, here.ID
	}
	return n
}

func (n *square) forgetRemoteIDs() {
	for _, s := range n.sites {
		for i := range s.config.Links {
			s.config.Links[i].RemoteID = 0
		}
	}
}

func (n *square) addTestPorts() {
	for _, s := range n.sites {
		s.config.TestPort = testPort
		if err := n.plant.Attach(s.hardware, testPort, simhw.Client{Sends: simhw.SignalID("test light of " + s.config.Name)}); err != nil {
			n.Fatal(err)
		}
	}
}

func (n *square) boot(sites ...*site) {
	for _, s := range sites {
		if s.clock != nil {
			s.clock.Stop()
		}
		s.clock = n.queue.NewClock()
		s.Node = must(node.New(s.config, node.World{
			Clock: s.clock, Rand: rand.New(rand.NewPCG(n.rand.Uint64(), 0)), Send: n.send, Observe: func(e node.Event) { n.observe(s, e) },
			Driver: &lldpDriver{Driver: sim.New(s.clock, s.hardware), clock: s.clock, hardware: s.hardware, see: n.see, shown: n.shown},
		}))
		s.Start()
	}
	n.queue.Advance(30 * time.Second)
}

// swapAtA unplugs the two fibre pairs for a moment, as a hand would.
func (n *square) swapAtA() {
	for _, s := range []*span{n.spans[0], n.spans[2]} {
		s.Cut(simhw.Both)
		n.clock.After(200*ms, func() { s.Repair(simhw.Both) })
	}
	if err := n.plant.Swap(simhw.End{Switch: n.a.hardware, Port: "A-B"}, simhw.End{Switch: n.a.hardware, Port: "A-D"}); err != nil {
		n.Fatal(err)
	}
}

func (s *site) dataLink(port gmpls.Port) lmp.DataLinkStatus {
	for _, l := range s.Adjacency().Links {
		for _, p := range l.Ports {
			if p.Port == port {
				return p.LMP
			}
		}
	}
	return lmp.DataLinkStatus{}
}

func (n *square) wantVerified(by lmp.Method) {
	n.Helper()
	for _, span := range n.spans {
		for _, s := range []*site{span.a, span.b} {
			if d := s.dataLink(span.port); !d.Usable || d.VerifiedBy != by || len(s.Alarms()) > 0 {
				n.Fatalf("%s at %s should be usable and verified by %q: %+v, %v", span.port, s.config.Name, by, d, s.Alarms())
			}
		}
	}
}

func (n *square) wantCrossedAtA() {
	n.Helper()
	for _, span := range n.spans {
		for _, s := range []*site{span.a, span.b} {
			alarmed := slices.ContainsFunc(s.Alarms(), func(a node.Alarm) bool { return a.Kind == node.LinkMismatch && a.Port == span.port })
			if d, crossed := s.dataLink(span.port), span.a == n.a; alarmed != crossed || d.Usable == crossed {
				n.Fatalf("%s at %s: alarm %v, %+v", span.port, s.config.Name, alarmed, d)
			}
		}
	}
}

func (n *square) wantNeverAlarmed() {
	n.Helper()
	for _, s := range n.sites {
		if slices.ContainsFunc(s.raised, func(a node.Alarm) bool { return a.Link != "" }) {
			n.Errorf("%s raised %+v", s.config.Name, s.raised)
		}
	}
}

func TestFibresCrossedUnderServicesAreFoundWithoutTestMessages(t *testing.T) {
	for name, c := range map[string]struct {
		method   lmp.Method
		learn    bool
		patience time.Duration
	}{
		"LLDP": {lmp.ByLLDP, false, 2 * time.Second}, "LLDP, learning": {lmp.ByLLDP, true, 2 * time.Second},
		"light": {lmp.ByLight, false, time.Minute}, "light, learning": {lmp.ByLight, true, time.Minute},
	} {
		t.Run(name, func(t *testing.T) {
			n := newSquare(t, asSold, true)
			if c.method == lmp.ByLight {
				n.see = nil
			}
			if n.addTestPorts(); c.learn {
				n.forgetRemoteIDs()
			}
			n.boot(n.sites...)
			n.wantVerified(c.method)
			orders := []*order{n.order(n.a, n.b, nil), n.order(n.a, n.d, nil)}
			n.queue.Advance(25 * time.Minute)
			n.boot(n.b)
			n.queue.Advance(2 * time.Minute)
			n.wantNeverAlarmed()
			n.wantNoViolation()

			n.swapAtA()
			n.queue.Advance(c.patience)
			n.wantCrossedAtA()
			for _, o := range orders {
				if o.status().State == service.Up {
					t.Errorf("%s is up on a crossed link", o.Name)
				}
			}
			round := n.order(n.b, n.d, nil)
			n.queue.Advance(20 * time.Minute)
			n.wantCrossedAtA()
			if n.wantUp(round, 2); len(n.c.hardware.Installed()) < 2 {
				t.Error("the new service does not pass through C")
			}

			n.swapAtA()
			n.queue.Advance(c.patience + 30*time.Second)
			n.wantVerified(c.method)
			for _, o := range orders {
				n.wantUp(o, 1)
			}
		})
	}
}

func TestFibresCrossedFromTheStartAreFound(t *testing.T) {
	for _, see := range []func(simhw.End) crossconnect.PortIdentity{asSold, afterItsNode, nil} {
		n := newSquare(t, see, see != nil)
		n.addTestPorts()
		n.loss = 0.1
		n.swapAtA()
		n.boot(n.sites...)
		n.queue.Advance(time.Minute)
		n.wantCrossedAtA()
	}
}

func TestALightTestLeavesEveryServiceAndNothingElse(t *testing.T) {
	n := newSquare(t, nil, false)
	n.addTestPorts()
	n.boot(n.sites...)
	var orders []*order
	for range 7 {
		orders = append(orders, n.order(n.a, n.b, nil))
		n.queue.Advance(time.Second)
	}
	before, tests := n.a.hardware.Installed(), 0
	n.a.hardware.Watch(func() {
		now := n.a.hardware.Installed()
		if tests += len(now) - len(before); slices.ContainsFunc(before, func(x gmpls.CrossConnect) bool { return !slices.Contains(now, x) }) {
			t.Fatalf("A went from %v to %v", before, now)
		}
	})
	if n.queue.Advance(time.Hour); tests == 0 {
		t.Error("no light was sent")
	}
	if !n.within(time.Minute, func() bool { return len(n.a.hardware.Installed()) == len(before) }) {
		t.Errorf("A is left with %v", n.a.hardware.Installed())
	}
	for _, o := range orders {
		n.wantUp(o, 1)
	}
	n.wantVerified(lmp.ByLight)
	n.wantNeverAlarmed()
	n.wantNoViolation()
}

func TestAPortThatCannotBeVerifiedSaysSo(t *testing.T) {
	n := newSquare(t, nil, true)
	n.a.config.Links[0].RemoteID = 0
	n.c.config.Links[0].RemoteID, n.b.config.Links[1].RemoteID = 0, 0
	n.boot(n.sites...)
	if d := n.a.dataLink("A-B"); !d.Usable || d.VerifiedBy != "" || d.Mapping != lmp.MappingInherited || !strings.Contains(d.NotVerified, "no LLDP neighbour") || !strings.Contains(d.NotVerified, "no test-port") {
		t.Errorf("with a remote ID at one end: %+v", d)
	}
	if d := n.c.dataLink("B-C"); d.Usable || !strings.Contains(d.Reason, "give its remote-id") {
		t.Errorf("with none: %+v", d)
	}
	n.wantNeverAlarmed()
}

func TestNewServicesWaitForLLDPAfterALossOfLight(t *testing.T) {
	n := newSquare(t, asSold, true)
	silent := false
	n.see = func(end simhw.End) (identity crossconnect.PortIdentity) {
		if !silent {
			identity = asSold(end)
		}
		return identity
	}
	n.boot(n.sites...)
	n.spans[0].Cut(simhw.Both)
	n.queue.Advance(time.Minute)
	silent = true
	n.spans[0].Repair(simhw.Both)
	n.queue.Advance(30 * time.Second)
	if d := n.a.dataLink("A-B"); d.Usable || d.Problem != lmp.ProblemUnverified || len(n.a.Alarms()) > 0 {
		t.Errorf("while LLDP is silent: %+v", d)
	}
	n.queue.Advance(10 * time.Second)
	if d := n.a.dataLink("A-B"); !d.Usable || d.VerifiedBy != "" {
		t.Errorf("once it has had its time: %+v", d)
	}
	silent = false
	n.queue.Advance(2 * time.Second)
	n.wantVerified(lmp.ByLLDP)
}

func TestAnUnknownDeviceOnOneFibreOfAPairIsAnAlarmAndFailsNoService(t *testing.T) {
	n := newSquare(t, nil, true)
	n.boot(n.sites...)
	o := n.order(n.a, n.b, nil)
	n.queue.Advance(time.Second)
	n.see = asSold
	n.boot(n.b)
	n.see = func(end simhw.End) crossconnect.PortIdentity {
		if end.Switch == n.b.hardware {
			return crossconnect.PortIdentity{Chassis: "ff", System: "amplifier", Port: "west"}
		}
		return asSold(end)
	}
	n.boot(n.a)
	n.queue.Advance(2 * time.Minute)
	n.a.wantAlarmText(t, node.LinkMismatch, `port "west" of "amplifier"`)
	n.wantUp(o, 1)
}

// amplifier is the last one on the fibre from a port.
func amplifier(far simhw.End) crossconnect.PortIdentity {
	return crossconnect.PortIdentity{System: "amplifier after " + far.Switch.Name() + " on " + string(far.Port), Port: "osc"}
}

func TestAmplifiersThatRunLLDPLeaveLinksInServiceAndStillShowASwap(t *testing.T) {
	n := newSquare(t, asSold, true)
	n.shown = amplifier
	n.boot(n.sites...)
	o := n.order(n.a, n.b, nil)
	n.queue.Advance(10 * time.Minute)
	n.wantUp(o, 1)
	n.wantNeverAlarmed()
	if d := n.a.dataLink("A-B"); d.VerifiedBy != "" || !strings.Contains(d.NotVerified, "may be an amplifier") {
		t.Errorf("it is not said to be unverified: %+v", d)
	}
	n.swapAtA()
	n.queue.Advance(2 * time.Second)
	if n.wantCrossedAtA(); o.status().State == service.Up {
		t.Error("it is up on a crossed link")
	}
	n.swapAtA()
	n.queue.Advance(time.Minute)
	n.wantVerified("")
	n.wantUp(o, 1)
}

func TestALinkWithAmplifiersIsVerifiedByLight(t *testing.T) {
	n := newSquare(t, asSold, true)
	n.shown = amplifier
	n.addTestPorts()
	n.boot(n.sites...)
	n.wantVerified(lmp.ByLight)
}

func TestADeviceThatGoesByAnAddressIsNotTakenForAnotherNode(t *testing.T) {
	n := newSquare(t, func(end simhw.End) crossconnect.PortIdentity {
		return crossconnect.PortIdentity{System: fmt.Sprint("198.51.100.", end.Switch.Name()[0]), Port: string(end.Port)}
	}, true)
	n.boot(n.sites...)
	n.wantVerified(lmp.ByLLDP)
	n.wantNeverAlarmed()
}

func TestAChangeInLLDPWithNoLossOfLightFailsNoService(t *testing.T) {
	n := newSquare(t, asSold, true)
	spelling := ""
	n.shown = func(far simhw.End) crossconnect.PortIdentity {
		identity := asSold(far)
		if far.Switch == n.b.hardware {
			identity.Port += spelling
		}
		return identity
	}
	n.boot(n.sites...)
	o := n.order(n.a, n.b, nil)
	n.queue.Advance(10 * time.Minute)
	spelling = "/osc"
	n.queue.Advance(time.Minute)
	n.a.wantAlarmText(t, node.LinkMismatch, "if that is right, verify the link")
	n.wantUp(o, 1)
}

// The release sends a LinkSummary without the word "identify", and no announcement.
func TestANeighbourThatAnnouncesNothingIsSentNothingAndIsStillChecked(t *testing.T) {
	n := newSquare(t, afterItsNode, true)
	for _, s := range n.sites[1:] {
		for i := range s.config.Links {
			s.config.Links[i].NoTest = true
		}
	}
	n.passes = func(p gmpls.Packet) bool {
		if p.Protocol == gmpls.LMP && (lmpwire.PeekType(p.Payload) == lmpwire.TypeTraceMonitor || p.From != n.a.config.ID.Addr() && bytes.Contains(p.Payload, []byte("identify"))) {
			t.Errorf("%v sent %q", p.From, p.Payload)
		}
		return true
	}
	n.addTestPorts()
	n.boot(n.sites...)
	o := n.order(n.a, n.b, nil)
	n.queue.Advance(time.Second)
	n.wantUp(o, 1)
	n.swapAtA()
	n.queue.Advance(2 * time.Second)
	n.a.wantAlarmText(t, node.LinkMismatch, "LLDP shows that the fibre comes from D, and it should come from B")
	if o.status().State == service.Up {
		t.Error("it is up on a crossed link")
	}
}

func TestRemoteIDsAreLearnedFromTrailTraces(t *testing.T) {
	n := newBundles(t, 1, spanSchemes[0], sdhSpan, true)
	for _, s := range n.sites {
		for i := range s.config.Links {
			l := &s.config.Links[i]
			l.Protection, l.Spare, l.RemoteID = 0, 0, 0
		}
		s.clock = n.queue.NewClock()
		driver := sim.New(s.clock, s.hardware)
		s.Node = must(node.New(s.config, node.World{
			Clock: s.clock, Rand: rand.New(rand.NewPCG(uint64(s.config.ID), 0)), Send: n.send, Observe: func(node.Event) {},
			Driver: struct {
				crossconnect.Driver
				crossconnect.Tracer
			}{driver, driver},
		}))
		s.Start()
	}
	n.queue.Advance(5 * time.Second)
	for _, p := range n.b.Adjacency().Links[0].Ports {
		if !p.LMP.Usable || p.LMP.VerifiedBy != lmp.ByTrace || p.LMP.Mapping != lmp.MappingTested {
			t.Errorf("%+v", p.LMP)
		}
	}
}
