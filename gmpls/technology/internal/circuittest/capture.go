package circuittest

import (
	"reflect"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// Flooded checks the fields that tshark reads from a TE LSA with the descriptor.
func Flooded(tb testing.TB, capability gmpls.Capability, want map[string]string) {
	tb.Helper()
	// The SRLG comes after the descriptor, and shows that tshark finds its end.
	te := wire.TE{Links: []wire.TELink{{
		Present: wire.HasType | wire.HasID | wire.HasSRLGs, Type: wire.PointToPoint, ID: 2,
		Capabilities: []gmpls.Capability{capability}, SRLGs: []gmpls.SRLG{77},
	}}}
	header := wire.Header{Key: wire.Key{Type: wire.AreaOpaqueLSA, ID: wire.OpaqueID(wire.OpaqueTE, 1), Advertiser: 1}}
	lsa, err := wire.NewLSA(header, te.Marshal())
	check(tb, err)
	packet, err := wire.Packet{Router: 1, Body: &wire.Update{LSAs: []wire.LSA{lsa}}}.Marshal()
	check(tb, err)
	want["ospf.mpls.shared_risk_link_group"] = "77"
	expect(tb, testenv.Capture(tb, gmpls.OSPF, packet), want)
}

// Signalled checks the fields that tshark reads from a Path and a Resv, joined.
func Signalled(tb testing.TB, r gmpls.Request, label gmpls.Label, want map[string]string) {
	tb.Helper()
	session, sender := rsvp.Session{Endpoint: 2, Tunnel: 1, Extended: 1}, rsvp.Sender{Node: 1, LSP: 1}
	path, err := rsvp.Encode(rsvp.Envelope{}, &rsvp.Path{
		Session: session, Hop: rsvp.Hop{Node: 1}, Refresh: time.Minute,
		LabelRequest:     rsvp.LabelRequest{Encoding: r.Encoding, Switching: r.Switching},
		LabelSets:        rsvp.Including(gmpls.LabelSet{label}),
		SenderDescriptor: rsvp.SenderDescriptor{Sender: sender, Traffic: r.Traffic},
	})
	check(tb, err)
	resv, err := rsvp.Encode(rsvp.Envelope{}, &rsvp.Resv{
		Session: session, Hop: rsvp.Hop{Node: 2}, Refresh: time.Minute, Style: rsvp.FixedFilter,
		Flows: []rsvp.Flow{{Traffic: r.Traffic, Sender: sender, Label: rsvp.Generalised(label)}},
	})
	check(tb, err)
	expect(tb, testenv.Capture(tb, gmpls.RSVP, path, resv), want)
}

func expect(tb testing.TB, pcap string, want map[string]string) {
	tb.Helper()
	testenv.WellFormed(tb, pcap)
	var fields []string
	for field := range want {
		fields = append(fields, field)
	}
	got := map[string]string{}
	for _, frame := range testenv.Fields(tb, pcap, "ip", fields...) {
		for i, value := range frame {
			got[fields[i]] += value
		}
	}
	if !reflect.DeepEqual(got, want) {
		tb.Errorf("tshark reads %q, want %q", got, want)
	}
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
