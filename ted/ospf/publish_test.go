package ospf

import (
	"net/netip"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

var _ TED = (*ted.Database)(nil)

// RFC 3630 §2.4: FRR's several top-level TLVs, and a link that makes no sense.
func TestForeignTELSAs(t *testing.T) {
	net, r := chain(t, 3)
	local, remote := netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	good := wire.TELink{
		Present: wire.HasType | wire.HasID | wire.HasLocalAddresses | wire.HasRemoteAddresses,
		Type:    wire.PointToPoint, ID: r[0].id, LocalAddresses: []netip.Addr{local}, RemoteAddresses: []netip.Addr{remote},
	}
	bad := good
	bad.RemoteAddresses = bad.LocalAddresses
	h := wire.Header{Key: wire.Key{Type: wire.AreaOpaqueLSA, ID: wire.OpaqueID(wire.OpaqueTE, 3), Advertiser: foreignID}}
	flood := func(body []byte) (links int) {
		h.Sequence++
		r[1].hearLSAs(newLSA(t, h, body))
		net.settle()
		expect(t, "flooded", r[2].versions()[h.Key], h.Sequence)
		return len(r[2].links) - len(r[0].links)
	}
	expect(t, "two links", flood(wire.TE{RouterAddress: foreignID.Addr(), Links: []wire.TELink{good, good}}.Marshal()), 2)
	expect(t, "link", r[2].links[ted.Key{Advertiser: foreignID, Instance: 3}], ted.Link{
		From: gmpls.LinkEnd{Node: foreignID}, To: gmpls.LinkEnd{Node: r[0].id}, LocalAddress: local, RemoteAddress: remote, Metric: 1,
	})
	expect(t, "one bad link", flood(wire.TE{Links: []wire.TELink{bad, good}}.Marshal()), 1)
	expect(t, "malformed", flood([]byte{0, 2, 0, 99}), 0)
	expect(t, "unusable", r[2].Counters().LSAsUnusable, 2)
}

// RFC 5642 §3.1.
func TestForeignHostnames(t *testing.T) {
	_, r := chain(t, 2)
	h := wire.Header{Key: wire.Key{Type: wire.ASOpaqueLSA, ID: wire.OpaqueID(wire.OpaqueRouterInformation, 0), Advertiser: foreignID}}
	for _, c := range [][2]string{{"Düsseldorf", "Düsseldorf"}, {"\x1b[2J", ""}, {"Köln", "Köln"}, {"\xff", ""}} {
		h.Sequence++
		r[0].hearLSAs(newLSA(t, h, wire.RouterInformation{Hostname: c[0]}.Marshal()))
		expect(t, "name", r[0].names[foreignID], c[1])
	}
}

// RFC 2328 §16.1 step 2b, across a transit network.
func TestReachabilityThroughANetwork(t *testing.T) {
	net, r := chain(t, 2)
	// The neighbour must not hear of what is said in its name, or it would deny it.
	net.tap = func(_ *router, packet []byte) bool { return wire.PeekType(packet) != wire.TypeAcknowledgement }
	const designated = 0xc0000201
	sequence := wire.Sequence(0)
	say := func(lsType wire.LSType, id uint32, advertiser gmpls.NodeID, body []byte) bool {
		sequence++
		r[0].hearLSAs(newLSA(t, wire.Header{Key: wire.Key{Type: lsType, ID: id, Advertiser: advertiser}, Sequence: sequence}, body))
		net.settle()
		return r[0].reachable[foreignID]
	}
	links := func(id gmpls.NodeID, links ...wire.RouterLink) bool {
		return say(wire.RouterLSA, uint32(id), id, wire.Router{Links: links}.Marshal())
	}
	attached := func(advertiser gmpls.NodeID, routers ...gmpls.NodeID) bool {
		return say(wire.NetworkLSA, designated, advertiser, wire.Network{Routers: routers}.Marshal())
	}
	transit := wire.RouterLink{Type: wire.Transit, ID: designated}
	expect(t, "no network", links(r[1].id, transit, wire.RouterLink{Type: wire.PointToPoint, ID: uint32(r[0].id)}), false)
	expect(t, "one way", attached(foreignID, r[1].id, foreignID), false)
	expect(t, "both ways", links(foreignID, transit), true)
	expect(t, "second LSA for the network", attached(foreignID+1, r[1].id, foreignID), true)
	expect(t, "first LSA emptied", attached(foreignID), true)
	expect(t, "dropped by the network", attached(foreignID+1, r[1].id), false)
}

func TestReachabilityMatchesAFreshSearch(t *testing.T) {
	const size = 9
	net := newNetwork(t, 1, 0)
	queue, got := timer.NewQueue(time.Time{}), map[gmpls.NodeID]bool{}
	g := newGraph(0, queue.NewClock(), time.Millisecond, func(id gmpls.NodeID, reachable bool) {
		expect(t, "before a report", got[id], !reachable)
		got[id] = reachable
	})
	g.start()
	var edges [size][size]bool
	for range 3000 {
		for range 1 + net.random.IntN(3) {
			from := net.random.IntN(size)
			var links []wire.RouterLink
			for to := range size {
				if edges[from][to] = net.random.IntN(5) < 2; edges[from][to] {
					links = append(links, wire.RouterLink{Type: wire.PointToPoint, ID: uint32(to)})
				}
			}
			g.setRouter(gmpls.NodeID(from), links)
		}
		queue.Settle(time.Second)
		want := [size]bool{true}
		for step := range size * size * size {
			a, b := step/size%size, step%size
			want[b] = want[b] || want[a] && edges[a][b] && edges[b][a]
		}
		for id, reachable := range want {
			expect(t, "reachable", got[gmpls.NodeID(id)], reachable)
		}
	}
}
