package node_test

import (
	"iter"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/internal/node"
	"github.com/gmplsd/gmplsd/simhw"
)

const switchTime = 20 * ms

// chain joins so many sites in a row.
func chain(t *testing.T, sites int, supervisory bool) *network {
	n := newNetwork(t, 1)
	for i := range sites {
		if n.addSite(switchTime, 5*ms); i > 0 {
			n.join(n.sites[i-1], n.sites[i], 4, supervisory)
		}
	}
	return n
}

func TestSetupTakesARoundTripAndTwoSwitchingTimes(t *testing.T) {
	n := chain(t, 7, false)
	n.start()
	o := n.order(n.sites[0], n.sites[6], nil)
	n.queue.Advance(time.Second)
	n.wantUp(o, 6)
	if got, most := o.status().SetupTime, 12*ms+2*switchTime; got > most {
		t.Errorf("setup took %v, want at most %v", got, most)
	}
	n.delete(o)
	n.queue.Advance(time.Second)
	n.wantEmpty()
	for _, s := range n.sites {
		if len(s.raised) > 0 {
			t.Errorf("setup and teardown raised %v at %s", s.raised, s.config.Name)
		}
	}
}

// RFC 4204 §6.2.
func TestOneWayCutInATransparentChainAlarmsOnlyItsEnds(t *testing.T) {
	n := chain(t, 5, false)
	n.start()
	o := n.order(n.sites[0], n.sites[4], nil)
	n.queue.Advance(time.Second)
	n.spans[1].Cut(simhw.AToB)
	n.queue.Advance(2 * time.Second)
	for i, want := range []int{0, 1, 1, 0, 0} {
		if got := n.sites[i].raised; len(got) != want || want == 1 && (got[0].Kind != node.LinkFailed || got[0].Link != "B-C") {
			t.Errorf("site %d raised %v, want %d for B-C", i, got, want)
		}
	}
	if s := o.status(); s.State != service.Down || !strings.Contains(s.Reason, "B-C") {
		t.Errorf("the service is %v (%s), want it down for B-C", s.State, s.Reason)
	}
	n.spans[1].Repair(simhw.Both)
	n.queue.Advance(2 * time.Second)
	n.wantUp(o, 4)
}

// RFC 8131 §4.3.
func TestReversionLosesNothing(t *testing.T) {
	n := chain(t, 4, true)
	bypass := n.addSite(3*switchTime, ms)
	n.join(n.sites[1], bypass, 4, true)
	n.join(bypass, n.sites[2], 4, true)
	n.start()
	o := n.order(n.sites[0], n.sites[3], func(o *service.Order) { o.Restore, o.Revertive, o.WaitToRestore = true, true, 2*time.Second })
	n.queue.Advance(time.Second)
	n.spans[1].Cut(simhw.Both)
	n.queue.Advance(time.Second)
	n.wantUp(o, 4)
	n.spans[1].Repair(simhw.Both)
	n.queue.Advance(5 * time.Second)
	n.wantUp(o, 3)
	for _, signal := range []simhw.SignalID{o.forward(), o.back()} {
		if outages := n.plant.Outages(signal); len(outages) != 1 {
			t.Errorf("%s had the outages %v, want only the cut's", signal, outages)
		}
	}
	if !bypass.Idle() {
		t.Error("the detour was left behind")
	}
	n.wantNoViolation()
}

func TestLossOfTheControlNetworkLeavesTheLightOn(t *testing.T) {
	n := chain(t, 3, true)
	n.start()
	o := n.order(n.sites[0], n.sites[2], func(o *service.Order) { o.Restore = true })
	n.queue.Advance(time.Second)
	n.loss = 1
	n.queue.Advance(10 * time.Minute)
	n.loss = 0
	n.queue.Advance(time.Minute)
	n.wantUp(o, 2)
	if outages := n.plant.Outages(o.forward()); len(outages) > 0 {
		t.Errorf("there were outages: %v", outages)
	}
}

// RFC 4204 §3.
func TestSignallingFailsOverToTheOtherControlChannel(t *testing.T) {
	for dead := range 2 {
		n := chain(t, 2, true)
		a, b := n.sites[0], n.sites[1]
		atA, atB := netip.MustParseAddr("198.51.100.1"), netip.MustParseAddr("198.51.100.2")
		n.hosts[atA], n.hosts[atB] = a, b
		a.config.Channels = append(a.config.Channels, node.Channel{Neighbour: b.config.ID, Local: atA, Remote: atB})
		b.config.Channels = append(b.config.Channels, node.Channel{Neighbour: a.config.ID, Local: atB, Remote: atA})
		n.start()
		lost := a.config.Channels[dead]
		n.passes = func(p gmpls.Packet) bool { return p.To != lost.Local && p.To != lost.Remote }
		o := n.order(a, b, nil)
		n.queue.Advance(10 * time.Second)
		n.wantUp(o, 1)
		if alarms := a.Alarms(); len(alarms) != 1 || alarms[0].Kind != node.ControlChannelDown {
			t.Errorf("with channel %d dead the alarms are %v, want one for the channel", dead, alarms)
		}
		n.passes = nil
		if !n.within(time.Minute, func() bool { return len(a.Alarms()) == 0 }) {
			t.Errorf("alarms outlast the repair: %v", a.Alarms())
		}
	}
}

// sdhLine claims an encoding that the far end does not have.
type sdhLine struct{ technology.Line }

func (l sdhLine) Advertise(used iter.Seq[technology.Use]) gmpls.Capability {
	capability := l.Line.Advertise(used)
	capability.Encoding = gmpls.EncodingSDH
	return capability
}

// RFC 4204 §4.
func TestEndsWithDifferentEncodingsKeepTheLinkDown(t *testing.T) { wantMismatch(t, sdhLine{line(4)}) }

// RFC 4204 §4.
func TestEndsOnDifferentGridsKeepTheLinkDown(t *testing.T) {
	wantMismatch(t, must(node.Technologies.Line(technology.LineSpec{Name: "dwdm-100", Channels: 2})))
}

func wantMismatch(t *testing.T, farEnd technology.Line) {
	n := chain(t, 2, true)
	n.sites[1].config.Links[0].Line = farEnd
	n.start()
	o := n.order(n.sites[0], n.sites[1], nil)
	n.queue.Advance(5 * time.Second)
	if s := o.status(); s.State != service.Blocked {
		t.Errorf("the service is %v, want it blocked", s.State)
	}
	n.wantEmpty()
	for _, s := range n.sites {
		if !slices.ContainsFunc(s.Alarms(), func(a node.Alarm) bool { return a.Kind == node.LinkMismatch }) || s.TEDLinks() > 0 {
			t.Errorf("%s has the alarms %v and %d links, want a mismatch and none", s.config.Name, s.Alarms(), s.TEDLinks())
		}
	}
}

func TestBadConfigurationIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*node.Config){
		"its ID must be":       func(c *node.Config) { c.Links[0].ID = 0 },
		"the same ID":          func(c *node.Config) { c.Links[1].ID = c.Links[0].ID },
		"no control channel":   func(c *node.Config) { c.Channels = c.Channels[:1] },
		"cannot be told apart": func(c *node.Config) { c.Channels = append(c.Channels, c.Channels[0]) },
	} {
		n := chain(t, 3, true)
		spoil(&n.sites[1].config)
		if err := n.build(n.sites[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
