package node_test

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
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
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/simhw"
)

var otnSpan = spanLine{technology.LineSpec{Name: "otu2"}, "odu2", 1}

// plainBundles is a chain A-B-C of links without span protection.
func plainBundles(t *testing.T, seed uint64, fibres int, line spanLine, supervisory bool) *bundles {
	return newBundles(t, seed, spanScheme{fibres: fibres}, line, supervisory)
}

func (n *bundles) orderPlain() *order {
	return n.order(n.a, n.c, func(o *service.Order) { o.Signal = gmpls.Signal{Type: n.line.signal} })
}

func (n *network) mustDo(err error) {
	if err != nil {
		n.Helper()
		n.Fatal(err)
	}
}

// wantStanding checks every alarm of the network, each as "node kind port affected".
func (n *network) wantStanding(want ...string) {
	n.Helper()
	var got, texts []string
	for _, s := range n.sites {
		for _, a := range s.Alarms() {
			got, texts = append(got, fmt.Sprintf("%s %s %s %d", s.config.Name, a.Kind, a.Port, a.Affected)), append(texts, a.Text)
		}
	}
	if !slices.Equal(got, want) {
		n.Fatalf("the alarms are %q %q, want %q", got, texts, want)
	}
}

// wantRaisedOnly checks that no other alarm ever stood, however briefly.
func (n *network) wantRaisedOnly(kind node.AlarmKind, link string) {
	n.Helper()
	for _, s := range n.sites {
		for _, a := range s.raised {
			if a.Kind != node.ControlChannelDown && (a.Kind != kind || a.Link != link) {
				n.Fatalf("%s raised %+v", s.config.Name, a)
			}
		}
	}
}

func TestADegradeIsLocalisedToItsOneLink(t *testing.T) {
	for seed := range uint64(12) {
		n := chain(t, 5, seed%2 == 0)
		n.rand = rand.New(rand.NewPCG(seed, 0))
		n.start()
		o := n.order(n.sites[0], n.sites[4], nil)
		n.queue.Advance(time.Second)
		if seed >= 6 {
			n.loss, n.duplication, n.jitter = 0.2, 0.1, 20*ms
		}
		n.mustDo(n.spans[1].Degrade(simhw.Direction(1+seed%3), 9))
		n.queue.Advance(time.Second)
		n.wantStanding()
		n.mustDo(n.spans[1].Degrade(simhw.Direction(1+seed%3), 3))
		n.queue.Advance(10 * time.Second)
		n.wantStanding("B link-degraded B-C 1", "C link-degraded B-C 1")
		n.wantUp(o, 4)
		if m, ok := n.sites[2].Measure(gmpls.Endpoint{Port: "B-C"}); !ok || (m.Errors > 0) != (seed%3 != 1) {
			t.Errorf("seed %d: C measures %+v", seed, m)
		}
		n.spans[1].Repair(simhw.Both)
		n.queue.Advance(10 * time.Second)
		n.wantStanding()
		n.wantRaisedOnly(node.LinkDegraded, "B-C")
	}
}

func TestACutOutranksADegrade(t *testing.T) {
	n := chain(t, 2, true)
	n.start()
	n.mustDo(n.spans[0].Degrade(simhw.Both, 12))
	n.queue.Advance(time.Second)
	n.wantStanding("A link-degraded A-B 0", "B link-degraded A-B 0")
	n.spans[0].Cut(simhw.Both)
	n.queue.Advance(time.Second)
	n.wantStanding("A link-failed A-B 0", "B link-failed A-B 0")
}

func TestACutUnderAThousandServicesIsOneAlarm(t *testing.T) {
	n := plainBundles(t, 1, 1, spanLine{technology.LineSpec{Name: "stm-16"}, "vc-12", 1008}, true)
	n.start()
	for range 1000 {
		n.order(n.a, n.b, func(o *service.Order) { o.Signal, o.OneWay = gmpls.Signal{Type: "vc-12"}, true })
	}
	n.queue.Advance(time.Second)
	n.ab[0].Cut(simhw.Both)
	n.queue.Advance(time.Second)
	n.wantStanding("A link-failed A-B/1 1000", "B link-failed A-B/1 1000")
	if len(n.a.raised) != 1 || n.a.raised[0].Affected != 1000 {
		t.Errorf("A raised %+v", n.a.raised)
	}
}

// RFC 5818 §3.1.
func TestAChannelTakenAtOneEndIsNamedAtBoth(t *testing.T) {
	for name, test := range map[string]struct {
		resource gmpls.Resource
		want     string
	}{
		"dwdm-50":  {gmpls.Resource{Spectrum: gmpls.Spectrum{Low: 193075 * gmpls.GHz, High: 193125 * gmpls.GHz}}, "193.10 THz / 50 GHz"},
		"flexgrid": {gmpls.Resource{Spectrum: gmpls.Spectrum{Low: 193075 * gmpls.GHz, High: 193150 * gmpls.GHz}}, "and 5 more"},
		"stm-4":    {gmpls.Resource{Slots: gmpls.SlotRange(4, 3), Container: "vc-4"}, "slot 4, slot 5, slot 6"},
		"oc-12":    {gmpls.Resource{Slots: gmpls.SlotRange(7, 1), Container: "sts-1"}, "slot 7"},
		"otu2":     {gmpls.Resource{Slots: gmpls.SlotsOf(2, 8), Container: "odu1", PortNumber: 1}, "slot 2, slot 8"},
		"fibre":    {gmpls.Resource{}, "the whole port"},
	} {
		t.Run(name, func(t *testing.T) {
			n := plainBundles(t, 1, 1, spanLine{spec: technology.LineSpec{Name: name}}, true)
			n.start()
			stranded := []gmpls.CrossConnect{{In: gmpls.Endpoint{Port: "c9"}, Out: gmpls.Endpoint{Port: "A-B/1", Resource: test.resource}}}
			n.mustDo(n.a.hardware.ChangeByHand(nil, stranded))
			if name == "fibre" {
				n.queue.Advance(10 * time.Minute)
			} else {
				n.boot(n.b)
			}
			n.queue.Advance(30 * time.Second)
			for s, want := range map[*site]string{n.a: "in use here", n.b: "free here"} {
				if got := spanAlarm(s, node.ChannelMismatch); !strings.HasPrefix(got, want) || !strings.HasSuffix(got, test.want) {
					t.Errorf("%s says %q, want %q and %q", s.config.Name, got, want, test.want)
				}
			}
			n.mustDo(n.a.hardware.ChangeByHand(stranded, nil))
			n.queue.Advance(3 * time.Second)
			n.wantStanding()
		})
	}
}

func TestRestartsUnderLossRaiseNoFalseAlarm(t *testing.T) {
	for seed := range uint64(6) {
		n := plainBundles(t, seed, 2, []spanLine{sdhSpan, otnSpan, wdmSpan}[seed%3], seed%2 == 0)
		n.start()
		o := n.orderPlain()
		n.queue.Advance(time.Second)
		n.loss, n.duplication, n.jitter = 0.2, 0.1, 20*ms
		n.boot(n.b)
		n.queue.Advance(time.Minute)
		n.wantRaisedOnly("", "")
		if outages := n.plant.Outages(o.forward()); !n.lit(o) || len(outages) > 0 {
			t.Errorf("seed %d: lit %v, outages %v", seed, n.lit(o), outages)
		}
	}
}

// RFC 4207 §4.
func TestATraceCatchesASwapUnderServices(t *testing.T) {
	for seed := range uint64(8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			n := plainBundles(t, seed, 2, []spanLine{sdhSpan, otnSpan}[seed%2], seed&2 == 0)
			n.start()
			n.all = []*order{n.orderPlain(), n.orderPlain()}
			n.queue.Advance(time.Second)
			n.wantAllUp()
			misconnected := []string{"A link-mismatch A-B/1 1", "A link-mismatch A-B/2 1", "B link-mismatch A-B/1 1", "B link-mismatch A-B/2 1"}
			n.swap(n.b, "A-B/1", "A-B/2")
			n.queue.Advance(5 * ms)
			n.wantStanding(misconnected...)
			if seed >= 4 {
				n.boot(n.b)
			}
			n.queue.Advance(time.Minute)
			if s := n.all[0].status(); s.State != service.Down || n.a.TEDLinks() != 1 || !strings.Contains(spanAlarm(n.b, node.LinkMismatch), "trail trace") {
				t.Errorf("the service is %v, A has %d links, and B has %v", s.State, n.a.TEDLinks(), n.b.Alarms())
			}
			n.wantNoViolation()
			n.swap(n.b, "A-B/2", "A-B/1")
			n.queue.Advance(time.Minute)
			n.wantStanding()
			n.wantAllUp()

			// Once the ports are free, they serve as they are now wired.
			n.swap(n.b, "A-B/1", "A-B/2")
			n.queue.Advance(time.Second)
			n.wantClearedAway()
			n.wantStanding()
			n.all = []*order{n.orderPlain(), n.orderPlain()}
			n.queue.Advance(time.Second)
			n.wantAllUp()
			n.wantNoViolation()
		})
	}
}

func TestTracesAreWatchedAgainAfterEachFaultOfTheSwitch(t *testing.T) {
	for name, fault := range map[string]func(*bundles){
		"reboot":     func(n *bundles) { n.b.hardware.Reboot(time.Second) },
		"lost reply": func(n *bundles) { n.b.hardware.LoseReplies(1) },
		"lag":        func(n *bundles) { n.b.hardware.Lag(2 * time.Second) },
		"dropped connection": func(n *bundles) {
			n.b.hardware.SetReachable(false)
			n.clock.After(time.Second, func() { n.b.hardware.SetReachable(true) })
		},
	} {
		t.Run(name, func(t *testing.T) {
			n := plainBundles(t, 1, 2, sdhSpan, true)
			n.start()
			n.all = []*order{n.orderPlain()}
			n.queue.Advance(time.Second)
			fault(n)
			n.all = append(n.all, n.orderPlain())
			n.queue.Advance(2 * time.Minute)
			n.wantAllUp()
			if text := spanAlarm(n.a, node.LinkMismatch) + spanAlarm(n.b, node.LinkMismatch); text != "" {
				t.Fatalf("a fault of the switch passes for a swap: %s", text)
			}
			n.swap(n.b, "A-B/1", "A-B/2")
			n.queue.Advance(time.Second)
			n.wantNoViolation()
			if spanAlarm(n.a, node.LinkMismatch) == "" || spanAlarm(n.b, node.LinkMismatch) == "" {
				t.Error("the swap went unnoticed")
			}
		})
	}
}

// lineSystems puts one in front of each end of a span. They run until the clock stops.
func (n *network) lineSystems(s *span) *timer.Clock {
	clock, speakers := n.queue.NewClock(), map[netip.Addr]*lmp.Terminal{}
	for _, at := range []*site{s.a, s.b} {
		id := at.config.ID + 100
		at.config.LineSystems = []node.LineSystem{{Name: "ols", ID: id, Local: at.config.ID.Addr(), Remote: id.Addr(), Link: 1}}
		speakers[id.Addr()] = must(sim.StartLineSystem(sim.LineSystemConfig{
			TerminalConfig: lmp.TerminalConfig{ID: id, Node: at.config.ID, Link: 1, Send: func(message []byte) {
				n.send(gmpls.Packet{Protocol: gmpls.LMP, From: id.Addr(), To: at.config.ID.Addr(), Payload: message})
			}},
			Ports: []sim.LineSystemPort{{Interface: 1, Terminal: must(n.plant.AddTerminal(simhw.End{Switch: at.hardware, Port: s.port}, ms))}},
			SRLGs: []gmpls.SRLG{7, 8}, Colours: 4, Protection: gmpls.Unprotected,
		}, clock, n.rand))
	}
	n.passes = func(p gmpls.Packet) bool {
		if speaker := speakers[p.To]; speaker != nil {
			clock.NewTimer(func() { speaker.Receive(p.Payload) }).StartIdle(ms)
		}
		return speakers[p.To] == nil
	}
	return clock
}

// RFC 4209 §2.3 and §2.4.
func TestALineSystemShowsWhatTheSwitchCannotSee(t *testing.T) {
	n := chain(t, 2, false)
	a, s := n.sites[0], n.spans[0]
	a.config.Links[0].SRLGs, a.config.Links[0].Delay = []gmpls.SRLG{1, 7}, 0
	speakers := n.lineSystems(s)
	n.start()
	n.reconfigure(a, nil)
	span, _ := a.Span(s.port)
	link := a.Adjacency().Links[0]
	if got := fmt.Sprint(span.Metres, span.BER, link.SRLGs, link.Colours == 4, link.Delay); got != "200000 15 [1 7 8] true 1ms" {
		t.Errorf("the span and the link have %s", got)
	}

	n.mustDo(s.Degrade(simhw.BToA, 10))
	n.queue.Advance(10 * ms)
	n.wantStanding("A link-degraded A-B 0", "B link-degraded A-B 0")
	if span, _ = a.Span(s.port); span.BER != 6 {
		t.Errorf("the BER is 1e-%d", span.BER)
	}
	for _, repairUnseen := range []bool{false, true} {
		s.Cut(simhw.Both)
		n.queue.Advance(100 * ms)
		n.wantStanding("A link-failed A-B 0", "B link-failed A-B 0")
		if a.TEDLinks() != 0 {
			t.Error("the cut link is still in the TED")
		}
		if repairUnseen {
			speakers.Stop()
		}
		s.Repair(simhw.Both)
		n.queue.Advance(2 * time.Minute)
		if a.TEDLinks() != 1 {
			t.Errorf("the link has not come back: %v", a.Alarms())
		}
	}
	n.wantStanding("A control-channel-down  0", "B control-channel-down  0")
}

func TestAnImpossibleLineSystemIsRefused(t *testing.T) {
	n := chain(t, 2, false)
	a, b, spare := n.sites[0], n.sites[1].config.ID, gmpls.NodeID(9)
	for want, system := range map[string]node.LineSystem{
		"no link with ID 5":   {ID: spare, Local: a.config.ID.Addr(), Remote: spare.Addr(), Link: 5},
		"a remote one that":   {ID: spare, Local: a.config.ID.Addr(), Remote: b.Addr(), Link: 1},
		"needs an ID that no": {ID: b, Local: a.config.ID.Addr(), Remote: spare.Addr(), Link: 1},
	} {
		a.config.LineSystems = []node.LineSystem{system}
		if err := n.build(a); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
