package guard

import (
	"net/netip"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

const noisy, quiet gmpls.NodeID = 1, 2

var (
	start        = time.Unix(1_800_000_000, 0)
	noisyChannel = netip.MustParseAddr("192.0.2.1")
	neighbours   = []Neighbour{{ID: noisy, Addresses: []netip.Addr{noisyChannel}, Messages: Rate{PerSecond: 10, Burst: 20}}, {ID: quiet}}
)

func newGuard() (*Guard, *[]Report) {
	var logged []Report
	g := New(func(r Report) { logged = append(logged, r) })
	g.SetNeighbours(neighbours)
	return g, &logged
}

func TestAFloodCostsOnlyItsOwnStream(t *testing.T) {
	g, _ := newGuard()
	for _, c := range []struct {
		what       string
		from       netip.Addr
		protocol   gmpls.Protocol
		hello      bool
		after      time.Duration
		sent, want int
	}{
		{"the burst", noisy.Addr(), gmpls.RSVP, false, 0, 100, 20},
		{"its other address", noisyChannel, gmpls.RSVP, false, 0, 100, 0},
		{"its other protocol", noisyChannel, gmpls.LMP, false, 0, 5, 5},
		{"its Hellos", noisyChannel, gmpls.RSVP, true, 0, 5000, hellos.Burst},
		{"its other Hellos", noisyChannel, gmpls.OSPF, true, 0, 5, 5},
		{"another neighbour", quiet.Addr(), gmpls.RSVP, false, 0, 500, 500},
		{"another's Hellos", quiet.Addr(), gmpls.RSVP, true, 0, 5, 5},
		{"the rate", noisyChannel, gmpls.RSVP, false, time.Second, 100, 10},
		{"a time out of order", noisyChannel, gmpls.RSVP, false, 0, 100, 0},
		{"the same time again", noisyChannel, gmpls.RSVP, false, time.Second, 100, 0},
		{"no more than the burst", noisyChannel, gmpls.RSVP, false, time.Hour, 100, 20},
	} {
		g.SetNeighbours(neighbours) // which must refill nothing
		admitted := 0
		for range c.sent {
			if g.Admit(gmpls.Packet{Protocol: c.protocol, From: c.from}, c.hello, start.Add(c.after)) {
				admitted++
			}
		}
		if admitted != c.want {
			t.Errorf("%s: %d of %d passed, want %d", c.what, admitted, c.sent, c.want)
		}
	}
}

func TestAFloodingRouterCostsAnotherNoHello(t *testing.T) {
	g, _ := newGuard()
	hello := func(from string, at time.Time) bool {
		return g.Admit(gmpls.Packet{Protocol: gmpls.OSPF, From: netip.MustParseAddr(from)}, true, at)
	}
	for elapsed := time.Duration(0); elapsed < 3*time.Second; elapsed += 100 * time.Millisecond {
		for range 2 * hellos.Burst {
			hello("198.51.100.1", start.Add(elapsed))
		}
		if !hello("198.51.100.2", start.Add(elapsed)) {
			t.Fatalf("a Hello was dropped %v into the flood", elapsed)
		}
	}
}

func TestMadeUpAddressesShareOneAllowance(t *testing.T) {
	g, logged := newGuard()
	var senders sync.WaitGroup
	for half := range 2 {
		senders.Go(func() {
			for i := range strangerShares * defaultMessages.Burst {
				g.Admit(gmpls.Packet{Protocol: gmpls.RSVP, From: gmpls.NodeID(10 + 2*i + half).Addr()}, false, start)
			}
		})
	}
	senders.Wait()
	g.Note(Fault{99, gmpls.RSVP, OverRate}, start)
	want := []Report{{Fault{Unknown, gmpls.RSVP, OverRate}, uint64(strangerShares*defaultMessages.Burst) + 1}}
	if got := g.Totals(); !slices.Equal(got, want) || len(g.buckets) != 1 || len(g.strangers) > maxStrangers || len(*logged) != 1 {
		t.Errorf("got %v in %d and %d buckets, and logged %v", got, len(g.buckets), len(g.strangers), *logged)
	}
}

func TestTheFirstIsLoggedAndThenSummaries(t *testing.T) {
	g, logged := newGuard()
	flood, single := Fault{noisy, gmpls.RSVP, "unsigned"}, Fault{quiet, gmpls.RSVP, "unsigned"}
	for i := range 15_000 {
		g.Note(flood, start.Add(time.Duration(i)*time.Millisecond))
	}
	g.Note(single, start.Add(15*time.Second))
	for _, seconds := range []time.Duration{16, 26, 36} {
		g.Summarise(start.Add(seconds * time.Second))
	}
	if want := []Report{{flood, 1}, {flood, 10_000}, {single, 1}, {flood, 4999}}; !slices.Equal(*logged, want) {
		t.Errorf("logged %v, want %v", *logged, want)
	}
	g.SetNeighbours(neighbours[:1])
	if got := g.Totals(); !slices.Equal(got, []Report{{flood, 15_000}}) {
		t.Errorf("the totals are %v", got)
	}
}
