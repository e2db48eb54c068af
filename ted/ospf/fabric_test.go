package ospf

import (
	"math"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

func (r *router) SetFabric(id gmpls.NodeID, fabric ted.Fabric) { r.fabrics[id] = fabric }

func passing(low, high float64) ted.Restriction {
	return ted.Restriction{Passes: []gmpls.Spectrum{{Low: gmpls.FromTHz(low), High: gmpls.FromTHz(high)}}}
}

// RFC 7580 §2, RFC 7688 §2.
func TestAFabricIsFloodedAndWithdrawn(t *testing.T) {
	net, r := chain(t, 3)
	lines := ted.LinkSet{{First: 1, Last: 1}, {First: 3, Last: 3}}
	clients := ted.LinkSet{{First: gmpls.ClientPort(1).LinkID(), Last: gmpls.ClientPort(40).LinkID()}}
	before := len(r[2].versions())
	for lsas, fabric := range map[int]ted.Fabric{1: {Converts: true}, 2: {
		Converts: true,
		Matrix:   []ted.Junction{{In: lines, Out: clients}, {In: clients, Out: lines}},
		Clients:  []ted.ClientRestriction{{Port: 1, Restriction: ted.Restriction{Contenders: clients}}, {Port: 2, Restriction: passing(193, 194)}},
	}} {
		expect(t, "error", r[0].AdvertiseFabric(fabric), nil)
		expect(t, "own fabric", r[0].fabrics[r[0].id], fabric)
		net.settle()
		expect(t, "far fabric", r[2].fabrics[r[0].id], fabric)
		expect(t, "LSAs", len(r[2].versions()), before+lsas)
		expect(t, "error", r[0].AdvertiseFabric(ted.Fabric{}), nil)
		net.settle()
		expect(t, "withdrawn", r[2].fabrics[r[0].id], ted.Fabric{})
	}
}

// RFC 7580 §3.
func TestALinkCarriesItsRestrictionsAndSpareRoom(t *testing.T) {
	net, r := chain(t, 2)
	link := r[0].link(1, 10)
	link.Lendable, link.Shareable = []gmpls.Capability{{Switching: 1}}, []gmpls.Capability{{Switching: 2}, {Switching: 3}}
	for _, c := range [][3]ted.Restriction{
		{passing(193, 194), passing(193.5, 195), passing(193.5, 194)},
		{passing(193, 194), passing(194, 195), passing(0, 0)},
	} {
		link.Restrictions = c[:2]
		r[0].advertise(link)
		net.settle()
		link.Restrictions = c[2:]
		expect(t, "link", r[1].links[r[0].tedKey(1)], link)
	}
}

// RFC 7579 §2.1 and §2.3, RFC 7580 §5.2.
func TestAForeignMatrixInSeveralLSAs(t *testing.T) {
	_, r := chain(t, 2)
	say := func(instance uint32, sequence wire.Sequence, pairs ...[2]wire.LinkSet) []ted.Junction {
		key := wire.Key{Type: wire.AreaOpaqueLSA, ID: wire.OpaqueID(wire.OpaqueTE, instance), Advertiser: foreignID}
		r[0].hearLSAs(newLSA(t, wire.Header{Key: key, Sequence: sequence}, wire.TE{Unknown: wire.Node{Matrix: pairs}.TLVs()}.Marshal()))
		return r[0].fabrics[foreignID].Matrix
	}
	one, rest := ted.LinkSet{{First: 1, Last: 1}}, ted.LinkSet{{First: 2, Last: math.MaxUint32}}
	both := []ted.Junction{{In: one, Out: rest}, {In: rest, Out: one}}
	pair := [2]wire.LinkSet{{IDs: []gmpls.LinkID{1}}, {Range: true, IDs: []gmpls.LinkID{2, 0}}}
	expect(t, "bidirectional", say(7, 1, pair), both)
	expect(t, "two parts", say(8, 1, pair), append(both, both...))
	expect(t, "one left", say(7, 2), both)
}
