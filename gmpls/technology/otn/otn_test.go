package otn_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuittest"
	"github.com/gmplsd/gmplsd/gmpls/technology/otn"
)

var g709 otn.Technology

func open(tb testing.TB, line string) *circuittest.Pool {
	tb.Helper()
	return circuittest.NewPool(tb, g709, line)
}

func flexible(tb testing.TB, name gmpls.SignalType, gbps float64) technology.Traffic {
	tb.Helper()
	return circuittest.Traffic(tb, g709, gmpls.Signal{Type: name, Rate: gmpls.FromGbps(gbps)})
}

func signal(tb testing.TB, name gmpls.SignalType) technology.Traffic {
	tb.Helper()
	return flexible(tb, name, 0)
}

func request(encoded string) gmpls.Request {
	return gmpls.Request{Encoding: 12, Switching: 110, Traffic: gmpls.TrafficParameters{Format: 7, Encoded: encoded}}
}

func legacyRequest(encoded string) gmpls.Request {
	return gmpls.Request{Encoding: 12, Switching: 100, Traffic: gmpls.TrafficParameters{Format: 5, Encoded: encoded}}
}

func label(tb testing.TB, text string) gmpls.Label {
	tb.Helper()
	return gmpls.Label(circuittest.Bytes(tb, text))
}

// RFC 7139 §5.
func TestTrafficParameters(t *testing.T) {
	for fields, ours := range map[string]technology.Traffic{
		"0a000000 0000 0001 00000000": signal(t, "odu0"),
		"0b000000 0000 0001 00000000": signal(t, "odu2e"),
		"04000000 0000 0001 00000000": signal(t, "odu4"),
		"01000000 0004 0003 00000000": signal(t, "3xodu1-4v"),
		"14000000 0000 0001 4d9502f9": flexible(t, "oduflex", 2.5),
		"16000000 0000 0001 4d94f0f5": flexible(t, "oduflex-gfp", 2), // 2 x 1,249,409.620 kb/s
	} {
		want := request(circuittest.Bytes(t, fields))
		if theirs, err := open(t, "otu4").Accept(want); theirs != ours {
			t.Errorf("we ask for %x, want %s (%v)", ours.Request().Traffic.Encoded, fields, err)
		}
	}
}

// RFC 7139 §5.1: what B accepts from A takes more slots towards C.
func TestODUflexTakesTheSlotsOfEachLine(t *testing.T) {
	ab, bc := open(t, "otu4"), open(t, "otu2")
	flex, err := ab.Accept(flexible(t, "oduflex", 2.5).Request())
	if err != nil {
		t.Fatal(err)
	}
	for pool, want := range map[*circuittest.Pool]int{ab: 2, bc: 3} {
		if pool.Add(flex, 0); pool.Uses[0].Resource.Slots.Len() != want {
			t.Errorf("it takes %v of %s, want %d", pool.Uses[0].Resource, pool.Spec().Name, want)
		}
	}
}

// RFC 7139 §6.4.
func TestSection64Labels(t *testing.T) {
	for _, c := range []struct {
		line             string
		name             gmpls.SignalType
		label, described string
		slots            gmpls.Slots
		port             uint16
	}{
		{"otu1", "odu1", "00000000", "ODU1 (whole line)", gmpls.SlotsOf(1, 2), 0},
		{"otu2", "odu0", "00200008 40000000", "ODU0 #2 (slot 2)", gmpls.SlotsOf(2), 2},
		{"otu2", "odu1", "00100008 50000000", "ODU1 #1 (slots 2,4)", gmpls.SlotsOf(2, 4), 1},
		{"otu3-2.5g", "odu2", "00100010 6a000000", "ODU2 #1 (slots 2-3,5,7,18-19,21,23)", gmpls.SlotsOf(2, 3, 5, 7, 18, 19, 21, 23), 1},
		{"otu2", "odu0", "002ff008 40ffffff", "ODU0 #2 (slot 2)", gmpls.SlotsOf(2), 2}, // reserved bits and padding
	} {
		s, l := signal(t, c.name), label(t, c.label)
		got := open(t, c.line).Take(s, l, 0)
		if got != (gmpls.Resource{Slots: c.slots, PortNumber: c.port, Container: c.name}) || s.Describe(l) != c.described {
			t.Errorf("%s is %q: %s #%d in %v", c.label, s.Describe(l), got.Container, got.PortNumber, got)
		}
	}
	pool := open(t, "otu4")
	pool.Add(signal(t, "odu3"), 0)
	if got := pool.Add(signal(t, "odu2"), 0); got != label(t, "02000050 00000001 fe000000 00000000") {
		t.Errorf("an ODU2 in slots 32 to 39 has the label %v", got)
	}
}

// RFC 7139 §6.2.1, and tables 3 and 4.
func TestLabelChecks(t *testing.T) {
	bad, inUse := technology.ErrLabel, technology.ErrInUse
	for _, c := range []struct {
		line        string
		first, name gmpls.SignalType // the first has port number 1
		label       string
		cause       error
		words       string
	}{
		{"otu2", "odu0", "odu1", "00100008 03000000", nil, ""},
		{"otu3", "odu2", "odu0", "00100020 00000001", nil, ""},
		{"otu3", "odu2", "odu1", "00100020 00000003", nil, ""},
		{"otu2", "odu0", "odu0", "00100008 01000000", inUse, "port number 1 is taken"},
		{"otu3", "odu2e", "odu0", "00100020 00000001", inUse, "port number 1 is taken"},
		{"otu4", "odu2", "odu0", "00100050 00000001 00000000 00000000", inUse, "port number 1 is taken"},
		{"otu2", "odu0", "odu0", "00200008 80000000", inUse, "slot 1 is taken"},
		{"otu2", "odu0", "odu2", "00000000", inUse, "slot 1 is taken"},
		{"otu2", "odu0", "odu1", "00500008 03000000", bad, "must be 1 to 4, not 5"},
		{"otu2", "odu0", "odu0", "00000008 01000000", bad, "must be 1 to 8, not 0"},
		{"otu1", "odu0", "odu0", "00100002 40000000", bad, "that of its slot, 2, not 1"},
		{"otu2-2.5g", "odu1", "odu1", "00300004 40000000", bad, "that of its slot, 2, not 3"},
		{"otu2-2.5g", "odu1", "odu1", "00200008 30000000", bad, "for 8 tributary slots, and an otu2-2.5g line has 4"},
		{"otu2", "odu0", "odu1", "00200008 01000000", bad, "takes 2 of the slots of an otu2 line, not 1"},
		{"otu2", "odu0", "odu0", "00200009 01000000", bad, "no ODU has 9"},
		{"otu2", "odu0", "odu0", "00200008", bad, "8 bytes, not 4"},
		{"otu2", "odu0", "odu0", "00", bad, "not 1 bytes"},
		{"otu2", "odu0", "odu1", "00000000", bad, "does not fill"},
		{"otu2", "odu0", "odu2", "00100000", bad, "port number 0, not 1"},
		{"otu2", "odu0", "odu2", "00100008 ff000000", bad, "cannot be multiplexed"},
		{"otu2", "odu0", "2xodu0", "00200008 01000000 00200008 02000000", bad, ""},
	} {
		pool := open(t, c.line)
		pool.Add(signal(t, c.first), 0)
		if _, err := pool.Try(signal(t, c.name), label(t, c.label), 0); c.cause != nil {
			circuittest.Refused(t, err, c.cause, c.words)
		} else if err != nil {
			t.Errorf("%s beside %s: %v", c.name, c.first, err)
		}
	}
}

// RFC 4328 §4.1: the five examples, and an ODU2 in four slots.
func TestLegacyLabels(t *testing.T) {
	for _, c := range []struct{ line, typeAndNMC, first, example, described string }{
		{"otu1", "01000000", "00000001", "00000001", "ODU1 (whole line)"},
		{"otu2", "02000000", "00000002", "00000002", "ODU2 (whole line)"},
		{"otu3", "03000000", "00000010", "00000010", "ODU3 (whole line)"},
		{"otu2-2.5g", "01000001", "00000004", "00000006", "ODU1 #2 (slots 2,6)"},
		{"otu3-2.5g", "01000001", "00000020", "00000050", "ODU1 #4 (slots 4,20)"},
		{"otu3-2.5g", "02000004", "00000120 00000130 00000140 00000150", "00000120 00000140 00000150 00000210", "ODU2 (slots 1,3-4,16-17,19-20,32)"},
	} {
		pool := open(t, c.line)
		s, err := pool.Accept(legacyRequest(circuittest.Bytes(t, c.typeAndNMC+"0000 0001 00000000")))
		if err != nil {
			t.Fatal(err)
		}
		if first, described := pool.Offered(s)[0], s.Describe(label(t, c.example)); first != label(t, c.first) || described != c.described {
			t.Errorf("%s offers %v, and %s is %q", c.line, first, c.example, described)
		}
		pool.Take(s, label(t, c.example), 0)
	}
	_, err := open(t, "otu2").Accept(legacyRequest(circuittest.Bytes(t, "01000001 0000 0001 00000000")))
	circuittest.Refused(t, err, technology.ErrTraffic, "need 2.5G slots")
}

// RFC 7139 §5.3.
func TestRequestsThatAreRefused(t *testing.T) {
	for fields, words := range map[string]string{
		"0a000000 0000 0000 00000000": "the multiplier is zero",
		"0a000000 0002 0001 00000000": "only ODU1, ODU2 and ODU3",
		"14000000 0000 0002 4d9502f9": "cannot be multiplied",
		"14000000 0000 0001 7fc00000": "NaN is not the rate",
		"14000000 0000 0001 7f800000": "cannot carry ODUflex of +Inf",
		"16000000 0000 0001 4d9502f9": "not a whole number",
		"15000000 0000 0001 4d94f0f5": "resizable ODUflex is not supported",
		"09000000 0000 0001 00000000": "signal type 9 is not supported",
		"0b000000 0000 0001 00000000": "an otu2 line cannot carry ODU2e",
		"0a000000 0000 0001":          "12 bytes, not 8",
	} {
		_, err := open(t, "otu2").Accept(request(circuittest.Bytes(t, fields)))
		circuittest.Refused(t, err, technology.ErrTraffic, words)
	}
}

func TestOrdersThatMakeNoSense(t *testing.T) {
	for s, words := range map[gmpls.Signal]string{
		{Type: "odu2", Rate: 10_000}:          "a rate (gbps) does not apply to the signal odu2",
		{Type: "oduflex", Rate: 1, Centre: 1}: "(thz)",
		{Type: "oduflex"}:                     "needs a rate",
		{Type: "oduflex", Rate: 105_000}:      "more than an OTU4 holds",
		{Type: "oduflex-gfp", Rate: 105_000}:  "more than an OTU4 holds",
		{Type: "odu0-2v"}:                     "only ODU1, ODU2 and ODU3",
		{Type: "odu5"}:                        "not an OTN signal",
	} {
		_, err := technology.Set{g709}.Traffic(s)
		circuittest.Refused(t, err, nil, words)
	}
	_, err := g709.Line(technology.LineSpec{Name: "otu2", Slots: 4})
	circuittest.Refused(t, err, nil, "slots does not apply to the line otu2")
}

// The fields within the TSPEC of RFC 7139 and the sub-TLVs of RFC 7138 are checked
// against bytes alone.
func TestTsharkAgrees(t *testing.T) {
	pool, s := open(t, "otu4"), flexible(t, "oduflex", 2.5)
	circuittest.Signalled(t, s.Request(), pool.Add(s, 3), map[string]string{
		"rsvp.label_request.switching_type": "110", "rsvp.label_request.lsp_encoding_type": "12",
		"rsvp.label.generalized_label": "1048656,3221225472,0,0",
	})
	circuittest.Flooded(t, pool.Advertised(), map[string]string{"ospf.mpls.switching_type": "110", "ospf.mpls.encoding": "12"})
	circuittest.Signalled(t, legacyRequest(circuittest.Bytes(t, "01000001 0000 0001 00000000")), gmpls.LabelOf(6), map[string]string{
		"rsvp.tspec.signal_type": "1", "rsvp.flowspec.number_of_multiplexed_components": "1",
	})
}
