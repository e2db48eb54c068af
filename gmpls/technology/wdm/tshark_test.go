package wdm_test

import (
	"reflect"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

func flood(t *testing.T, capability gmpls.Capability) []byte {
	t.Helper()
	link := wire.TELink{Present: wire.HasType | wire.HasID, Type: wire.PointToPoint, ID: 2, Capabilities: []gmpls.Capability{capability}}
	key := wire.Key{Type: wire.AreaOpaqueLSA, ID: wire.OpaqueID(wire.OpaqueTE, 1), Advertiser: 1}
	lsa, err := wire.NewLSA(wire.Header{Key: key}, wire.TE{Links: []wire.TELink{link}}.Marshal())
	if err != nil {
		t.Fatal(err)
	}
	packet, err := wire.Packet{Router: 1, Body: &wire.Update{LSAs: []wire.LSA{lsa}}}.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	return packet
}

func TestTsharkReadsTheDescriptor(t *testing.T) {
	narrow, _ := open(t, "dwdm-50", 0)
	wide, _ := open(t, "dwdm-100", 3)
	pcap := testenv.Capture(t, gmpls.OSPF,
		flood(t, narrow.Advertise(using(between(191.375, 191.425)))),
		flood(t, wide.Advertise(using(gmpls.Resource{}))))
	testenv.WellFormed(t, pcap)
	// tshark shows n unsigned. It misreads the channel spacing of any base
	// label, so that field is checked against the RFC's bytes alone.
	got := testenv.Fields(t, pcap, "ospf", "ospf.mpls.switching_type", "ospf.mpls.encoding", "ospf.mpls.priority",
		"ospf.mpls.action", "ospf.mpls.num.labels", "ospf.mpls.grid", "ospf.mpls.n", "ospf.mpls.bitmap")
	want := [][]string{
		{"151", "8", "255", "4", "96", "1", "65501", "0xbfffffff,0xffffffff,0xffffffff"},
		{"151", "8", "255", "4", "3", "1", "65519", "0x00000000"},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
