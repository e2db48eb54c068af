package wdm_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/technology"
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

func TestTsharkReadsEveryLineAtEveryPriority(t *testing.T) {
	var packets [][]byte
	for _, spec := range []technology.LineSpec{
		{Name: "dwdm-50"}, {Name: "cwdm"}, {Name: "flexgrid"}, {Name: "flexgrid", Slots: 1}, {Name: "flexgrid", Slots: 20},
	} {
		line := lineOf(t, spec)
		for priority := range gmpls.Priority(gmpls.Priorities) {
			packets = append(packets, flood(t, line.Advertise(slices.Values([]technology.Use{{Priority: priority}}))))
		}
	}
	pcap := testenv.Capture(t, gmpls.OSPF, packets...)
	testenv.WellFormed(t, pcap)
	// tshark reads only the first sub-TLV, and in a frequency bitmap it allows
	// for at most two priorities. The rest is checked against the RFCs' bytes.
	got := testenv.Fields(t, pcap, "frame.number in {5,9,17}", "ospf.mpls.switching_type", "ospf.mpls.priority",
		"ospf.mpls.grid", "ospf.mpls.starting", "ospf.mpls.effective")
	want := [][]string{{"151", "255", "1", "", ""}, {"151", "255", "2", "", ""}, {"152", "128", "", "65253", "767"}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTsharkReadsTheLabels(t *testing.T) {
	var packets [][]byte
	for _, traffic := range []technology.Traffic{last(t, slot(75)), forms(t, 0)[2], last(t, band(12))} {
		path := &rsvp.Path{Session: rsvp.Session{Endpoint: 2, Tunnel: 1}, Hop: rsvp.Hop{Node: 1}, Refresh: 1}
		path.SetRequest(traffic.Request())
		path.Sender, path.UpstreamLabel = rsvp.Sender{Node: 1, LSP: 1}, rsvp.Generalised(traffic.Label(12))
		if traffic.(technology.Banded).Banded() {
			path.UpstreamLabel.Type = rsvp.LabelWaveband
		}
		packet, err := rsvp.Encode(rsvp.Envelope{}, path)
		if err != nil {
			t.Fatal(err)
		}
		packets = append(packets, packet)
	}
	pcap := testenv.Capture(t, gmpls.RSVP, packets...)
	testenv.WellFormed(t, pcap)
	got := testenv.Tshark(t, pcap, "-V", "-o", "rsvp.generalized_label_options:Wavelength Label (fixed or flexi grid)")
	for _, want := range []string{
		"SSON, slot width (m) = 75.000000 (6)", "Grid: Flexi (3)", "Channel Spacing: 6.25GHz (5)", "Central Frequency: 65270",
		"Channel Width (m): 75.00GHz", "Grid: CWDM (2)", "Wavelength: 1511nm",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("tshark does not show %q", want)
		}
	}
}
