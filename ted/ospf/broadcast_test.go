package ospf

import (
	"net/netip"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// ethernet returns routers of these priorities on one network. None is started.
func ethernet(tb testing.TB, seed uint64, priorities ...uint8) (*network, []*router) {
	net := newNetwork(tb, seed, len(priorities))
	net.lan = net.routers
	for k, r := range net.routers {
		address := netip.PrefixFrom(netip.AddrFrom4([4]byte{192, 0, 2, byte(100 - k)}), 24)
		r.config.Interfaces = []Interface{{ID: 1, Broadcast: true, Priority: priorities[k], Address: address}}
	}
	return net, net.routers
}

func (net *network) roles() (states []InterfaceState) {
	for _, r := range net.routers {
		states = append(states, r.Interfaces()[0].State)
	}
	return states
}

// RFC 2328 §9.4, §12.4.2.
func TestElectionFollowsRankButDeposesNobody(t *testing.T) {
	net, r := ethernet(t, 1, 9, 1, 1, 0)
	net.start()
	net.converge()
	expect(t, "roles", net.roles(), []InterfaceState{Designated, DROther, Backup, DROther})

	r[0].crash()
	net.queue.Advance(17 * time.Second)
	expect(t, "reachable without the first", len(r[3].reachable), 3)
	began := net.queue.Elapsed()
	r[0].boot()
	net.converge()
	expect(t, "roles on its return", net.roles(), []InterfaceState{DROther, Backup, Designated, DROther})
	expect(t, "BackupSeen ends the wait", net.queue.Elapsed()-began < time.Second, true)
	var networks []gmpls.NodeID
	for key := range r[3].versions() {
		if key.Type == wire.NetworkLSA {
			networks = append(networks, key.Advertiser)
		}
	}
	expect(t, "network-LSAs", networks, []gmpls.NodeID{r[2].id})
}

// RFC 2328 §13.3, §13.5.
func TestAnLSACrossesAnEthernetInTwoUpdates(t *testing.T) {
	net, r := ethernet(t, 1, 1, 1, 1, 1, 1)
	net.start()
	net.converge()
	for from, want := range map[int]map[wire.PacketType]int{
		0: {wire.TypeUpdate: 2, wire.TypeAcknowledgement: 3},
		3: {wire.TypeUpdate: 1, wire.TypeAcknowledgement: 4},
		4: {wire.TypeUpdate: 1, wire.TypeAcknowledgement: 4},
	} {
		sent := map[wire.PacketType]int{}
		net.tap = func(_ *router, packet []byte) bool {
			sent[wire.PeekType(packet)]++
			return true
		}
		r[from].advertise(r[from].link(5, 10))
		net.converge()
		delete(sent, wire.TypeHello)
		expect(t, "packets", sent, want)
	}
}

func TestALossyEthernetConverges(t *testing.T) {
	for seed := range uint64(20) {
		net, r := ethernet(t, seed, 1, 2, 1, 0, 1)
		net.loss, net.duplication, net.jitter = 0.15, 0.05, 3*time.Millisecond
		net.start()
		for range 4 {
			net.queue.Advance(time.Duration(net.random.IntN(20_000)) * time.Millisecond)
			victim := r[net.random.IntN(len(r))]
			victim.boot()
			victim.advertise(victim.link(7, 10))
		}
		net.queue.Advance(40 * time.Second)
		net.loss = 0
		net.queue.Advance(5 * time.Second)
		net.converge()
	}
}

// RFC 2328 §8.2, §10.5.
func TestAnEthernetRefusesOtherNetworksAndCrowds(t *testing.T) {
	_, r := ethernet(t, 1, 1)
	r[0].boot()
	hello := goodHello()
	say := func(id gmpls.NodeID, source netip.Addr) {
		r[0].Receive(1, source, marshal(t, wire.Packet{Router: id, Body: hello}))
	}
	source := netip.MustParseAddr("192.0.2.101")
	say(foreignID, source)
	hello.Mask = 0xffffff00
	say(foreignID, netip.MustParseAddr("192.0.3.1"))
	for k := range gmpls.NodeID(maxNeighbours + 1) {
		say(foreignID+k, source)
		source = source.Next()
	}
	expect(t, "dropped", r[0].Counters().Dropped, Drops{HelloMismatch: 1, Stranger: 2})
}

// RFC 3630 §2.5.1.
func TestAMultiAccessTELinkIsListedButLeadsToNoNode(t *testing.T) {
	_, r := chain(t, 2)
	tlv := wire.TELink{
		Present: wire.HasType | wire.HasID | wire.HasLocalAddresses, Type: wire.Transit,
		ID: 0xc0000201, LocalAddresses: []netip.Addr{netip.MustParseAddr("192.0.2.2")},
	}
	h := wire.Header{Key: wire.Key{Type: wire.AreaOpaqueLSA, ID: wire.OpaqueID(wire.OpaqueTE, 3), Advertiser: foreignID}}
	r[0].hearLSAs(newLSA(t, h, wire.TE{Links: []wire.TELink{tlv}}.Marshal()))
	key, db := ted.Key{Advertiser: foreignID, Instance: 3}, ted.New(1)
	expect(t, "multi-access", r[0].links[key].MultiAccess, true)
	db.Update(key, r[0].links[key])
	_, isNode := db.Snapshot().Node(tlv.ID)
	expect(t, "the network is a node", isNode, false)
	db.Remove(key)
	_, isNode = db.Snapshot().Node(foreignID)
	expect(t, "the router is remembered", isNode, false)
}
