package node_test

import (
	"bytes"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/node"
)

// chainOf joins so many sites in a line, with nothing started.
func chainOf(t *testing.T, sites int) *network {
	n := newNetwork(t, 1)
	for i := range sites {
		if s := n.addSite(ms, ms); i > 0 {
			n.join(n.sites[i-1], s, 40, true)
		}
	}
	return n
}

// renumber gives a site another router ID, in its own configuration and in its
// neighbours'. It keeps its addresses.
func (n *network) renumber(s *site, id gmpls.NodeID) {
	for _, other := range n.sites {
		for i, c := range other.config.Channels {
			if c.Neighbour == s.config.ID {
				other.config.Channels[i].Neighbour, other.config.Links[i].Neighbour = id, id
			}
		}
	}
	s.config.ID = id
}

func (n *network) reboot(s *site) {
	s.clock.Stop()
	if err := n.build(s); err != nil {
		n.Fatal(err)
	}
	s.Start()
}

func (n *network) isolate(s *site) {
	own := s.config.Channels[0].Local
	n.passes = func(p gmpls.Packet) bool { return !slices.Contains([]netip.Addr{p.From, p.To}, own) }
}

func (s *site) alarmText(kind node.AlarmKind) string {
	for _, alarm := range s.Alarms() {
		if alarm.Kind == kind {
			return alarm.Text
		}
	}
	return ""
}

func (s *site) wantAlarmText(t *testing.T, kind node.AlarmKind, want string) {
	t.Helper()
	if got := s.alarmText(kind); !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("%s at %s says %q, want %q", kind, s.config.Name, got, want)
	}
}

func named(name string) func(*service.Order) { return func(o *service.Order) { o.To = name } }

func TestADuplicateRouterIDIsAnAlarmAndMisleadsNoOrder(t *testing.T) {
	for _, wait := range []time.Duration{20 * ms, 4 * time.Second, time.Minute} {
		n := chainOf(t, 5)
		a, b, c, d, e := n.sites[0], n.sites[1], n.sites[2], n.sites[3], n.sites[4]
		n.renumber(e, a.config.ID)
		for _, s := range n.sites {
			s.config.Directory = node.NewDirectory(map[string]gmpls.NodeID{"A": a.config.ID, "E": a.config.ID, "alias of A": a.config.ID})
		}
		n.isolate(e)
		n.start()
		live := []*order{n.order(a, c, nil), n.order(c, a, nil)}
		n.queue.Advance(time.Second)

		updates := 0
		n.passes = func(p gmpls.Packet) bool {
			if p.Protocol == gmpls.OSPF && p.From == b.config.ID.Addr() {
				updates++
			}
			return true
		}
		n.reboot(e)
		n.queue.Advance(wait)
		var orders []*order
		for range 8 {
			orders = append(orders, n.order(d, a, named("A")), n.order(b, e, named("E")), n.order(d, a, named("alias of A")), n.order(d, a, nil))
			n.queue.Advance(2 * time.Second)
		}
		updates = 0
		n.queue.Advance(time.Minute)
		if updates > 1000 {
			t.Errorf("B sent %d OSPF packets in a minute", updates)
		}
		a.wantAlarmText(t, node.DuplicateRouterID, `192.0.2.1; its name is "E"; it is a neighbour of D`)
		e.wantAlarmText(t, node.DuplicateRouterID, `its name is "A"; it is a neighbour of B`)
		for _, o := range live {
			n.wantUp(o, 2)
		}

		n.isolate(e)
		n.queue.Advance(2 * time.Minute)
		a.wantAlarmText(t, node.DuplicateRouterID, "")
		for _, o := range orders {
			if o.to == a {
				n.wantUp(o, 3)
			}
		}
		for _, s := range []*site{a, e} {
			for port, o := range s.clients {
				if o.to != s && o.from != s {
					t.Errorf("%s, to %s, was given %v at %s", o.Name, o.To, port, s.config.Name)
				}
			}
		}
		n.wantNoViolation()
	}
}

func TestRestartsAndANewNameAreNoDuplicate(t *testing.T) {
	n := chainOf(t, 3)
	a, c := n.sites[0], n.sites[2]
	a.config.Directory = node.NewDirectory(map[string]gmpls.NodeID{"C": c.config.ID, "Rome": c.config.ID})
	n.start()
	byAlias := n.order(a, c, named("Rome"))
	n.queue.Advance(time.Second)
	n.wantUp(byAlias, 2)
	n.duplication, n.jitter = 0.3, 200*ms
	for range 10 {
		n.reboot(c)
		n.queue.Advance(2 * time.Second)
	}
	c.config.Name = "renamed"
	n.reboot(c)
	n.queue.Advance(5 * time.Second)
	byFormerName := n.order(a, c, named("C"))
	n.queue.Advance(2 * time.Minute)
	n.wantUp(byAlias, 2)
	n.wantUp(byFormerName, 2)
	if i := slices.IndexFunc(c.raised, func(a node.Alarm) bool { return a.Kind == node.DuplicateRouterID }); i >= 0 {
		t.Errorf("raised %+v", c.raised[i])
	}
}

func TestADirectoryThatGivesANodeTheNameOfAnotherBlocksTheOrder(t *testing.T) {
	n := chainOf(t, 3)
	a, b, c := n.sites[0], n.sites[1], n.sites[2]
	a.config.Directory = node.NewDirectory(map[string]gmpls.NodeID{"C": b.config.ID})
	n.start()
	o := n.order(a, c, named("C"))
	n.queue.Advance(time.Second)
	if s := o.status(); s.State != service.Blocked || !strings.Contains(s.Reason, "ends at B, and not at C") || len(b.clients) > 0 {
		t.Errorf("it is %v: %s", s.State, s.Reason)
	}
}

func TestTwoNodesWithOneNameAreAnAlarm(t *testing.T) {
	n := chainOf(t, 3)
	a, c := n.sites[0], n.sites[2]
	c.config.Name = "A"
	n.start()
	a.wantAlarmText(t, node.DuplicateName, "also that of 192.0.2.3")
	c.wantAlarmText(t, node.DuplicateName, "also that of 192.0.2.1")
	n.isolate(c)
	n.queue.Advance(time.Minute)
	a.wantAlarmText(t, node.DuplicateName, "")
}

func TestANeighbourWithAnotherRouterIDIsAnAlarm(t *testing.T) {
	n := chainOf(t, 2)
	a, b := n.sites[0], n.sites[1]
	configured := b.config.ID
	b.config.ID = 0xc0000263
	n.start()
	n.queue.Advance(2 * time.Minute)
	a.wantAlarmText(t, node.NeighbourMismatch, "configured with router ID 192.0.2.2, but the node at its address has 192.0.2.99")
	b.config.ID = configured
	n.reboot(b)
	n.queue.Advance(3 * time.Second)
	a.wantAlarmText(t, node.NeighbourMismatch, "")
}

// A released daemon or another make checks no name, and so confirms none.
func TestAHeadEndThatKnowsOfADuplicateNeedsTheTailEndsConfirmation(t *testing.T) {
	for _, confirms := range []bool{true, false} {
		n := chainOf(t, 4)
		a, b := n.sites[0], n.sites[1]
		n.renumber(n.sites[3], a.config.ID)
		b.config.Directory = node.NewDirectory(map[string]gmpls.NodeID{"A": a.config.ID})
		n.start()
		n.passes = func(p gmpls.Packet) bool {
			if at := bytes.Index(p.Payload, []byte("\x00\x0d\x00\x05A")); at >= 0 && p.Protocol == gmpls.RSVP && !confirms {
				p.Payload[at], p.Payload[2], p.Payload[3] = 0x7f, 0, 0 // another type, and no checksum
			}
			return true
		}
		o := n.order(b, a, named("A"))
		if lit := n.within(5*time.Minute, func() bool { return n.lit(o) }); lit != confirms {
			t.Errorf("with confirmation %v, lit %v: %s", confirms, lit, o.status().Reason)
		}
	}
}
