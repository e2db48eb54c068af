package node_test

import (
	"math/rand/v2"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/lmp"
	"github.com/gmplsd/gmplsd/simhw"
	"github.com/gmplsd/gmplsd/ted/ospf"
)

// edited returns a changed copy of the site's configuration.
func (s *site) edited(edit func(*node.Config)) node.Config {
	c := s.config
	c.Channels, c.Links = slices.Clone(c.Channels), slices.Clone(c.Links)
	for i := range c.Links {
		c.Links[i].Fibres = slices.Clone(c.Links[i].Fibres)
	}
	edit(&c)
	return c
}

// reconfigure gives a running site its configuration, edited if edit is not nil.
func (n *network) reconfigure(s *site, edit func(*node.Config)) {
	n.Helper()
	if edit != nil {
		s.config = s.edited(edit)
	}
	if err := s.Reconfigure(s.config.Channels, s.config.Links, s.config.LineSystems); err != nil {
		n.Fatal(err)
	}
}

func (n *network) wantRefusal(s *site, want string, edit func(*node.Config)) {
	n.Helper()
	c, before := s.edited(edit), s.Adjacency()
	for _, try := range []func([]node.Channel, []node.Link, []node.LineSystem) error{s.CheckReconfigure, s.Reconfigure} {
		if err := try(c.Channels, c.Links, c.LineSystems); err == nil || !strings.Contains(err.Error(), want) {
			n.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if !reflect.DeepEqual(before, s.Adjacency()) {
		n.Errorf("the refusal %q changed the node", want)
	}
}

func (n *network) wantUndisturbed(o *order) {
	n.Helper()
	if outages := n.plant.Outages(o.forward()); len(outages) > 0 || !n.lit(o) {
		n.Errorf("%s is lit %v, with the outages %v", o.Name, n.lit(o), outages)
	}
}

// wantSound checks that every channel and fibre is in service, with no alarm.
func (n *network) wantSound() {
	n.Helper()
	for _, s := range n.sites {
		a := s.Adjacency()
		if len(a.Alarms) > 0 {
			n.Errorf("%s has the alarms %v", s.config.Name, a.Alarms)
		}
		for _, c := range a.Channels {
			if c.LMP.State != lmp.ChannelUp || len(c.OSPF.Neighbours) != 1 || c.OSPF.Neighbours[0].State != ospf.Full {
				n.Errorf("%s has the channel %+v", s.config.Name, c)
			}
		}
		for _, l := range a.Links {
			for _, p := range l.Ports {
				if !p.LMP.Usable {
					n.Errorf("%s cannot use %s: %s", s.config.Name, p.Port, p.LMP.Reason)
				}
			}
		}
	}
}

// layBeside lays one more fibre pair between the first two sites.
func (n *network) layBeside(port gmpls.Port, supervisory bool) {
	a, b := n.sites[0].hardware, n.sites[1].hardware
	for _, s := range []*simhw.Switch{a, b} {
		if err := s.AddLine(port, simhw.Line{Extent: line(4).Extent().Spectrum, Raster: 50 * gmpls.GHz}); err != nil {
			n.Fatal(err)
		}
	}
	must(n.plant.Connect(simhw.FibreConfig{A: simhw.End{Switch: a, Port: port}, B: simhw.End{Switch: b, Port: port}, Delay: ms, Supervisory: supervisory}))
}

func TestNeighbourAndLinkAreAddedOneEndAtATime(t *testing.T) {
	for _, supervisory := range []bool{false, true} {
		n := chain(t, 3, supervisory)
		a, b, c := n.sites[0], n.sites[1], n.sites[2]
		fullB, fullC := b.config, c.config
		b.config.Channels, b.config.Links, c.config.Links = fullB.Channels[:1], fullB.Links[:1], nil
		n.start()
		near, far := n.order(a, b, nil), n.order(a, c, nil)
		n.reconfigure(b, func(config *node.Config) { *config = fullB })
		n.queue.Advance(5 * time.Second)
		n.reconfigure(c, func(config *node.Config) { *config = fullC })
		n.queue.Advance(2 * time.Second)
		n.wantSound()
		n.wantUp(far, 2)
		n.wantUndisturbed(near)
	}
}

func TestAttributesChangeInPlace(t *testing.T) {
	n := chain(t, 3, true)
	n.start()
	a, b := n.sites[0], n.sites[1]
	o := n.order(a, n.sites[2], nil)
	n.queue.Advance(time.Second)
	sent := b.Counters().OSPF.LSAsOriginated
	n.reconfigure(b, func(c *node.Config) { c.Links[0].Line = line(4) })
	n.reconfigure(b, func(c *node.Config) {
		l := &c.Links[1]
		l.Name, l.Metric, l.Colours, l.SRLGs, l.Delay = "east", 77, 5, []gmpls.SRLG{9}, 3*ms
	})
	n.queue.Advance(time.Second)
	if got := b.Counters().OSPF.LSAsOriginated - sent; got != 2 || b.Adjacency().Links[1].Name != "east" {
		t.Errorf("%d LSAs were originated, want the link's and the router's; the links are %+v", got, b.Adjacency().Links)
	}
	n.wantUndisturbed(o)
	n.wantSound()
}

func TestANewMetricSteersADistantHeadEnd(t *testing.T) {
	n := chain(t, 4, true)
	a, b, d := n.sites[0], n.sites[1], n.sites[3]
	n.join(b, d, 4, true)
	n.start()
	before := n.order(a, d, nil)
	n.queue.Advance(time.Second)
	n.reconfigure(b, func(c *node.Config) { c.Links[2].Metric = 100 })
	n.queue.Advance(time.Second)
	after := n.order(a, d, nil)
	n.queue.Advance(time.Second)
	n.wantUp(before, 2)
	n.wantUp(after, 3)
}

func TestLeftoversOfARestartHoldTheirLink(t *testing.T) {
	n := chain(t, 3, true)
	n.start()
	n.order(n.sites[0], n.sites[2], nil)
	n.queue.Advance(time.Second)
	b := n.sites[1]
	n.loss = 1 // Nothing is recovered, and the old controller goes unheard.
	if err := n.build(b); err != nil {
		t.Fatal(err)
	}
	b.Start()
	n.queue.Advance(100 * ms)
	n.wantRefusal(b, "cannot remove link B-C: it carries 0 LSPs, and cross-connects from before", func(c *node.Config) { c.Links = c.Links[:1] })
}

func TestDeletingTheLinkToADeadNeighbourFreesItsLeftovers(t *testing.T) {
	n := chain(t, 3, true)
	n.start()
	a, b, c := n.sites[0], n.sites[1], n.sites[2]
	n.order(a, c, nil)
	other := n.order(c, b, nil)
	n.queue.Advance(time.Second)
	n.passes = func(p gmpls.Packet) bool { return p.To != a.config.ID.Addr() && p.From != a.config.ID.Addr() }
	b.clock.Stop()
	if err := n.build(b); err != nil {
		t.Fatal(err)
	}
	b.Start()
	n.queue.Advance(5 * time.Minute)
	if got := len(b.hardware.Installed()); got != 4 {
		t.Fatalf("B has %d cross-connects, want those of both services", got)
	}
	n.reconfigure(b, func(c *node.Config) { c.Links, c.Channels = c.Links[1:], c.Channels[1:] })
	n.queue.Advance(time.Second)
	if atB, atC := len(b.hardware.Installed()), len(c.hardware.Installed()); atB != 2 || atC != 2 || len(b.Alarms()) > 0 {
		t.Errorf("B has %d cross-connects and the alarms %v, and C has %d; want two each, and no alarm", atB, b.Alarms(), atC)
	}
	n.wantUndisturbed(other)
}

func TestWhatCarriesTrafficStays(t *testing.T) {
	n := chain(t, 2, true)
	n.start()
	a := n.sites[0]
	o := n.order(a, n.sites[1], nil)
	n.order(a, n.sites[1], nil)
	n.queue.Advance(time.Second)
	n.wantRefusal(a, "cannot remove link A-B: it carries 2 LSPs", func(c *node.Config) { c.Links = nil })
	n.wantRefusal(a, "cannot rewire link A-B: it carries 2 LSPs", func(c *node.Config) { c.Links[0].Line = line(8) })
	n.wantRefusal(a, "cannot rewire link A-B", func(c *node.Config) { c.Links[0].Fibres[0].Port = "other" })
	n.wantRefusal(a, "no control channel", func(c *node.Config) { c.Channels = nil })
	n.wantRefusal(a, "MTU 20", func(c *node.Config) { c.Channels[0].MTU = 20 })
	n.wantRefusal(a, "has no line", func(c *node.Config) { c.Links[0].Line = nil })
	n.wantRefusal(a, "two ports named", func(c *node.Config) {
		c.Links[0].Fibres = append(c.Links[0].Fibres, node.Fibre{ID: 7, Port: "A-B"})
	})
	n.queue.Advance(time.Second)
	n.wantUndisturbed(o)
}

func TestBundleGrowsAndShrinksUnderTraffic(t *testing.T) {
	n := chain(t, 2, false)
	n.layBeside("second", false)
	n.start()
	a, b := n.sites[0], n.sites[1]
	o := n.order(a, b, nil)
	n.queue.Advance(time.Second)
	for _, s := range n.sites {
		n.reconfigure(s, func(c *node.Config) { c.Links[0].Fibres = append(c.Links[0].Fibres, node.Fibre{ID: 2, Port: "second"}) })
		n.queue.Advance(2 * time.Second)
	}
	n.wantSound()
	n.wantRefusal(a, "port A-B of link A-B: it carries 1 LSP", func(c *node.Config) { c.Links[0].Fibres = c.Links[0].Fibres[1:] })
	shrink := func(c *node.Config) { c.Links[0].Fibres = c.Links[0].Fibres[:1] }
	n.reconfigure(a, shrink)
	n.queue.Advance(time.Second)
	if ports := b.Adjacency().Links[0].Ports; !ports[0].LMP.Usable || ports[1].LMP.Usable {
		t.Errorf("the far end should use only the first fibre: %+v", ports)
	}
	n.reconfigure(b, shrink)
	n.queue.Advance(2 * time.Minute)
	n.wantSound()
	n.wantUndisturbed(o)
}

// RFC 4204 §3.2.3.
func TestRemovalIsGracefulAndClearsAlarms(t *testing.T) {
	n := chain(t, 3, true)
	n.start()
	a, b, c := n.sites[0], n.sites[1], n.sites[2]
	n.spans[0].Cut(simhw.Both)
	n.queue.Advance(time.Second)
	n.reconfigure(b, func(c *node.Config) { c.Channels, c.Links = c.Channels[1:], c.Links[1:] })
	n.queue.Advance(10 * ms)
	if state := a.Adjacency().Channels[0].LMP.State; state == lmp.ChannelUp {
		t.Error("the neighbour was not told that the channel goes down")
	}
	n.reconfigure(a, func(c *node.Config) { c.Channels, c.Links = nil, nil })
	o := n.order(b, c, nil)
	n.queue.Advance(time.Minute)
	n.wantSound()
	n.wantUp(o, 1)
	sent := 0
	n.passes = func(p gmpls.Packet) bool {
		if p.From == a.config.ID.Addr() || p.To == a.config.ID.Addr() {
			sent++
		}
		return true
	}
	if n.queue.Advance(time.Minute); sent > 0 || c.TEDLinks() != 1 {
		t.Errorf("%d packets went between former neighbours, and C has %d links", sent, c.TEDLinks())
	}
}

func TestChannelIsReplacedUnderTraffic(t *testing.T) {
	n := chain(t, 2, true)
	n.start()
	a, b := n.sites[0], n.sites[1]
	o := n.order(a, b, nil)
	n.queue.Advance(time.Second)
	atA, atB := netip.MustParseAddr("198.51.100.1"), netip.MustParseAddr("198.51.100.2")
	n.hosts[atA], n.hosts[atB] = a, b
	n.reconfigure(a, func(c *node.Config) { c.Channels[0].Local, c.Channels[0].Remote = atA, atB })
	n.reconfigure(b, func(c *node.Config) { c.Channels[0].Local, c.Channels[0].Remote = atB, atA })
	n.queue.Advance(2 * time.Second)
	n.wantSound()
	for _, s := range n.sites {
		n.reconfigure(s, func(c *node.Config) { c.Channels[0].MTU = 1400 })
	}
	second := n.order(b, a, nil)
	n.queue.Advance(2 * time.Second)
	n.wantSound()
	n.wantUp(second, 1)
	n.wantUndisturbed(o)
}

func TestAnyRunOfReconfigurationsEndsSound(t *testing.T) {
	for seed := range uint64(40) {
		r, supervisory := rand.New(rand.NewPCG(seed, 1)), seed%2 == 0
		n := chain(t, 2, supervisory)
		n.layBeside("second", supervisory)
		for _, s := range n.sites {
			l := &s.config.Links[0]
			l.Fibres = append(l.Fibres, node.Fibre{ID: 2, Port: "second"})
			if l.NoTest = seed%4 < 2; l.NoTest {
				l.RemoteID, l.Fibres[0].RemoteID, l.Fibres[1].RemoteID = 1, 1, 2
			}
		}
		n.start()
		n.loss, n.jitter = 0.1, 5*ms
		for range 12 {
			s := n.sites[r.IntN(2)]
			c := s.edited(func(c *node.Config) {
				switch k := r.IntN(5); k {
				case 0, 1:
					c.Links[0].Fibres = c.Links[0].Fibres[k : k+1]
				case 2:
					c.Links = nil
				case 3:
					c.Links, c.Channels = nil, nil
				}
			})
			if err := s.Reconfigure(c.Channels, c.Links, nil); err != nil {
				t.Fatal(err)
			}
			n.queue.Advance(ms << r.IntN(15))
		}
		n.loss = 0
		for _, s := range n.sites {
			n.reconfigure(s, nil)
		}
		n.queue.Advance(20 * time.Second)
		if n.wantSound(); t.Failed() {
			t.Fatalf("seed %d", seed)
		}
	}
}

func TestLineSystemsComeAndGoWhileTheNodeRuns(t *testing.T) {
	n := chain(t, 2, false)
	a, s := n.sites[0], n.spans[0]
	n.lineSystems(s)
	systems := a.config.LineSystems
	a.config.LineSystems = nil
	n.start()
	for _, wanted := range [][]node.LineSystem{systems, nil, systems} {
		n.reconfigure(a, func(c *node.Config) { c.LineSystems = wanted })
		n.queue.Advance(time.Minute)
		_, described := a.Span(s.port)
		if srlgs := a.Adjacency().Links[0].SRLGs; described != (wanted != nil) || len(srlgs) != 2*len(wanted) || len(a.Alarms()) > 0 {
			t.Errorf("with %d line systems: described %v, SRLGs %v, alarms %v", len(wanted), described, srlgs, a.Alarms())
		}
	}
}

func TestAStandardNeighbourSlowsTheFlooding(t *testing.T) {
	n := chain(t, 2, true)
	n.start()
	a := n.sites[0]
	for _, s := range n.sites {
		n.reconfigure(s, func(c *node.Config) { c.Channels[0].OSPF = ospf.StandardTimers().Interface })
	}
	n.queue.Advance(time.Minute)
	before := a.Counters().OSPF.LSAsOriginated
	for colours := range gmpls.Colours(3) {
		n.reconfigure(a, func(c *node.Config) { c.Links[0].Colours = colours + 1 })
		n.queue.Advance(time.Second)
	}
	if got := a.Counters().OSPF.LSAsOriginated - before; got != 1 {
		t.Errorf("three changes in three seconds made %d LSAs", got)
	}
}
