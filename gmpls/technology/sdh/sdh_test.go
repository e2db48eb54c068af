package sdh_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuittest"
	"github.com/gmplsd/gmplsd/gmpls/technology/sdh"
)

var tdm sdh.Technology

func open(tb testing.TB, line string) *circuittest.Pool {
	tb.Helper()
	return circuittest.NewPool(tb, tdm, line)
}

func signal(tb testing.TB, name gmpls.SignalType) technology.Traffic {
	tb.Helper()
	return circuittest.Traffic(tb, tdm, gmpls.Signal{Type: name})
}

func request(encoded string) gmpls.Request {
	return gmpls.Request{Encoding: 5, Switching: 100, Traffic: gmpls.TrafficParameters{Format: 4, Encoded: encoded}}
}

func suklm(s, u, k, l, m uint32) gmpls.Label { return gmpls.LabelOf(s<<16 | u<<12 | k<<8 | l<<4 | m) }

// RFC 4606 Annex 1, in its order. The fields are ST, RCC, NCC, NVC, MT and T.
func TestAnnex1TrafficParameters(t *testing.T) {
	for _, c := range []struct {
		name         gmpls.SignalType
		fields, line string
	}{
		{"vc-4", "06 00 0000 0000 0001 00000000", "stm-1"},
		{"vc-4-7v", "06 00 0000 0007 0001 00000000", "stm-16"},
		{"vc-4-16c", "06 01 0010 0000 0001 00000000", "stm-16"},
		{"stm-16-ms", "0a 00 0000 0000 0001 00000002", "stm-16"},
		{"stm-4-ms", "09 00 0000 0000 0001 00000002", "stm-4"},
		{"stm-256-ms", "0c 00 0000 0000 0001 00000002", "stm-256"},
		{"sts-1", "05 00 0000 0000 0001 00000000", "oc-3"},
		{"sts-3c", "06 01 0001 0000 0001 00000000", "oc-3"},
		{"sts-48c", "06 01 0010 0000 0001 00000000", "oc-48"},
		{"sts-1-3v", "05 00 0000 0003 0001 00000000", "oc-3"},
		{"sts-3c-9v", "06 01 0001 0009 0001 00000000", "oc-48"},
		{"oc-12-section", "09 00 0000 0000 0001 00000001", "oc-12"},
		{"3xsts-768c", "06 01 0100 0000 0003 00000000", ""},
		{"5xvc-4-13v", "06 00 0000 000d 0005 00000000", "stm-256"},
	} {
		want := request(circuittest.Bytes(t, c.fields+"00000000"))
		ours := signal(t, c.name)
		if got := ours.Request(); got != want {
			t.Errorf("%s asks for %x, want %x", c.name, got.Traffic.Encoded, want.Traffic.Encoded)
		}
		if c.line == "" {
			_, err := open(t, "oc-768").Accept(want)
			circuittest.Refused(t, err, technology.ErrTraffic, "an OC-768 line cannot carry 3xSTS-768c")
		} else if theirs, err := open(t, c.line).Accept(want); theirs != ours {
			t.Errorf("%s is received as %v, %v", c.name, theirs, err)
		}
	}
}

// RFC 4606 §3: the six examples, then fields that must be ignored.
func TestSection3Labels(t *testing.T) {
	for _, c := range []struct {
		name                gmpls.SignalType
		label               gmpls.Label
		resource, described string
		container           gmpls.SignalType
	}{
		{"vc-4", suklm(3, 0, 0, 0, 0), "slots 7-9", "VC-4 #3", "vc-4"},
		{"vc-3", suklm(2, 0, 3, 0, 0), "slot 6", "VC-3 #6", "vc-3"},
		{"sts-1", suklm(2, 2, 0, 0, 0), "slot 5", "STS-1 #5", "vc-3"},
		{"vt6", suklm(1, 3, 0, 7, 0), "slot 3, tributary 7.0", "VT6 #1.3.7", "vc-2"},
		{"vc-11", suklm(2, 1, 0, 4, 8), "slot 4, tributary 4.8", "VC-11 #2.1.4.3", "vc-11"},
		{"sts-12c", suklm(9, 0, 0, 0, 0), "slots 25-36", "STS-12c #3", "vc-4-4c"},
		{"vc-4", suklm(3, 9, 9, 9, 9), "slots 7-9", "VC-4 #3", "vc-4"},
		{"vc-2", suklm(1, 1, 2, 1, 5), "slot 1, tributary 1.0", "VC-2 #1.1.1", "vc-2"},
		{"vc-4-2v", suklm(5, 0, 0, 0, 0) + suklm(1, 0, 0, 0, 0), "slots 13-15", "VC-4-2v #5, #1", "vc-4"},
		{"oc-48", gmpls.LabelOf(31), "slots 1-48", "OC-48, section transparent", "stm-16-rs"},
	} {
		s := signal(t, c.name)
		r := open(t, "stm-16").Take(s, c.label, 0)
		if r.String() != c.resource || r.Container != c.container || s.Describe(c.label) != c.described {
			t.Errorf("%s at %v is %q: %s in %v", c.name, c.label, s.Describe(c.label), r.Container, r)
		}
	}
}

func TestLabelsThatDoNotFit(t *testing.T) {
	pool := open(t, "stm-16")
	pool.Take(signal(t, "vc-12"), suklm(1, 0, 1, 1, 3), 0)
	bad, inUse := technology.ErrLabel, technology.ErrInUse
	for _, c := range []struct {
		name  gmpls.SignalType
		label gmpls.Label
		cause error
		words string
	}{
		{"vc-4", "", bad, "4 bytes, not 0"},
		{"vc-4", suklm(0, 0, 0, 0, 0), bad, "S must be 1 to 256, not 0"},
		{"vc-4", suklm(17, 0, 0, 0, 0), bad, "VC-4 #17 is beyond the end of an STM-16 line"},
		{"vc-4-4c", suklm(2, 0, 0, 0, 0), bad, "must start at S = 1, 5 and so on, not 2"},
		{"vc-4-64c", suklm(1, 0, 0, 0, 0), bad, "cannot carry VC-4-64c"},
		{"vc-3", suklm(2, 4, 0, 0, 0), bad, "1 to 3, not 4"},
		{"vc-12", suklm(2, 1, 0, 8, 3), bad, "L of VC-12 must be 1 to 7"},
		{"vc-12", suklm(2, 1, 0, 1, 6), bad, "M of VC-12 must be 3 to 5"},
		{"vt3", suklm(2, 1, 0, 1, 1), bad, "cannot carry VT3"},
		{"stm-4", gmpls.LabelOf(1), bad, "cannot carry a transparent STM-4"},
		{"vc-4-2v", suklm(2, 0, 0, 0, 0), bad, ""},
		{"vc-4-2v", suklm(2, 0, 0, 0, 0) + suklm(2, 1, 0, 0, 0), bad, ""},
		{"vc-3-2v", suklm(2, 1, 0, 0, 0) + suklm(2, 0, 2, 0, 0), bad, ""},
		{"vc-4", suklm(1, 0, 0, 0, 0), inUse, "VC-4 #1 overlaps"},
		{"vc-11", suklm(1, 0, 1, 1, 9), inUse, "overlaps"},
		{"vc-3", suklm(1, 2, 0, 0, 0), inUse, "AUG-1 #1 is divided into TUG-3s, not AU-3s"},
		{"stm-16", gmpls.LabelOf(1), inUse, "needs the whole line"},
	} {
		_, err := pool.Try(signal(t, c.name), c.label, 0)
		circuittest.Refused(t, err, c.cause, c.words)
	}
	_, err := open(t, "oc-3").Try(signal(t, "sts-1"), suklm(1, 0, 1, 0, 0), 0)
	circuittest.Refused(t, err, bad, "SONET has no TUG-3")
}

// RFC 4606 §2.1 and §2.2.
func TestRequestsFromANeighbour(t *testing.T) {
	pool := open(t, "stm-16")
	for fields, words := range map[string]string{
		"06 00 0009 0000 0001 fffffffc ffffffff": "", // NCC without RCC, reserved flags and the profile are ignored
		"06 03 0004 0000 0001 00000000 00000000": "", // a choice of concatenations
		"0a 01 0001 0000 0001 00000002 00000000": "", // note 2
		"06 00 0000 0000 0000 00000000 00000000": "the multiplier is zero",
		"06 00 0000 0000 0001 00000000":          "16 bytes, not 12",
		"06 02 0004 0000 0001 00000000 00000000": "only standard contiguous",
		"06 01 0000 0000 0001 00000000 00000000": "no components",
		"05 01 0003 0000 0001 00000000 00000000": "not a standard contiguous",
		"06 01 0004 0002 0001 00000000 00000000": "cannot be concatenated virtually",
		"06 00 0000 ffff ffff 00000000 00000000": "768 members",
		"06 00 0000 0011 0001 00000000 00000000": "cannot carry VC-4-17v",
		"0a 00 0000 0000 0001 00000000 00000000": "signal type 10 is not",
		"06 00 0000 0000 0001 00000001 00000000": "transparent only to signal type 10",
		"0a 00 0000 0000 0002 00000001 00000000": "only one transparent",
	} {
		if _, err := pool.Accept(request(circuittest.Bytes(t, fields))); words != "" {
			circuittest.Refused(t, err, technology.ErrTraffic, words)
		} else if err != nil {
			t.Errorf("%s: %v", fields, err)
		}
	}
	r := gmpls.Request{Encoding: 5, Switching: 100, Traffic: gmpls.TrafficParameters{Format: gmpls.IntServ, Bandwidth: 2488.32e6 / 8}}
	if whole, err := pool.Accept(r); err != nil || pool.Fill(whole) != 1 {
		t.Errorf("a fully transparent signal (RFC 4606 §2): %v", err)
	}
	r.Switching = gmpls.SwitchingOTN
	_, err := pool.Accept(r)
	circuittest.Refused(t, err, technology.ErrSwitching, "is TDM, not OTN-TDM")
	r.Encoding = gmpls.EncodingLambda
	_, err = pool.Accept(r)
	circuittest.Refused(t, err, technology.ErrEncoding, "not lambda")
}

func TestOrdersThatMakeNoSense(t *testing.T) {
	for s, words := range map[gmpls.Signal]string{
		{Type: "vc-4", Centre: 1}:   "a frequency (thz) does not apply to the signal vc-4",
		{Type: "vc-4", Width: 1}:    "(ghz)",
		{Type: "stm-1", Rate: 1}:    "(gbps)",
		{Type: "vt2", Channels: 1}:  "channels",
		{Type: "vc-4-3c"}:           "not a SONET or SDH signal",
		{Type: "vc-4-0v"}:           "1 to 768 members",
		{Type: "0xvc-4"}:            "1 to 768 members",
		{Type: "99999999999xsts-1"}: "1 to 768 members",
		{Type: "vc-12-65v"}:         "at most 64 members",
		{Type: "vc-4-4c-2v"}:        "cannot be concatenated virtually",
		{Type: "2xstm-4"}:           "fills its line",
		{Type: "e1\n"}:              "unknown signal",
	} {
		_, err := technology.Set{tdm}.Traffic(s)
		circuittest.Refused(t, err, nil, words)
	}
	_, err := tdm.Line(technology.LineSpec{Name: "oc-3", Reserved: make([]gmpls.Spectrum, 1)})
	circuittest.Refused(t, err, nil, "reserved does not apply to the line oc-3")
}

func TestTsharkAgrees(t *testing.T) {
	pool := open(t, "stm-16")
	pool.Add(signal(t, "vc-12"), 2)
	circuittest.Flooded(t, pool.Advertised(), map[string]string{
		"ospf.mpls.switching_type": "100", "ospf.mpls.encoding": "5", "ospf.mpls.minimum_lsp_bandwidth": "216000", "ospf.mpls.sonet.sdh": "0",
	})
	s := signal(t, "2xsts-12c")
	circuittest.Signalled(t, s.Request(), pool.Add(s, 0), map[string]string{
		"rsvp.tspec.signal_type": "6", "rsvp.tspec.requested_concatenation": "1", "rsvp.tspec.number_of_contiguous_components": "4",
		"rsvp.flowspec.number_of_virtual_components": "0", "rsvp.flowspec.multiplier": "2", "rsvp.label.generalized_label": "327680,589824",
	})
}
