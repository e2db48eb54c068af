package gmpls_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
)

func spectrum(lowGHz, highGHz gmpls.Frequency) gmpls.Resource {
	return gmpls.Resource{Spectrum: gmpls.Spectrum{Low: lowGHz * gmpls.GHz, High: highGHz * gmpls.GHz}}
}

func TestValuesReadAsPeopleSayThem(t *testing.T) {
	line := gmpls.Endpoint{Port: "A-B", Resource: spectrum(193_075, 193_125)}
	for want, value := range map[string]fmt.Stringer{
		"193.00 THz":                     gmpls.FromTHz(193),
		"191.35 THz":                     gmpls.FromTHz(191.35),
		"193.10625 THz":                  gmpls.FromTHz(193.10625),
		"12.5 GHz":                       12_500 * gmpls.MHz,
		"the whole port":                 gmpls.Resource{},
		"c1 → A-B (193.10 THz / 50 GHz)": gmpls.CrossConnect{In: gmpls.Endpoint{Port: "c1"}, Out: line},
		"192.0.2.1#7":                    gmpls.LinkEnd{Node: 0xc0000201, Link: 7},
		"0x2400fffe":                     gmpls.LabelOf(0x2400fffe),
		"none":                           gmpls.Label(""),
		"WSON-LSC":                       gmpls.SwitchingWSON,
		"switching type 190":             gmpls.Switching(190),
	} {
		if got := value.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestParseNodeID(t *testing.T) {
	if id, err := gmpls.ParseNodeID("192.0.2.1"); id != 0xc0000201 || err != nil {
		t.Errorf("got %v, %v", id, err)
	}
	for _, text := range []string{"", "Oslo", "0.0.0.0", "192.0.2", "192.0.2.256", "2001:db8::1"} {
		if _, err := gmpls.ParseNodeID(text); err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("%q: got %v, want an error that quotes it", text, err)
		}
	}
}

func TestClientPorts(t *testing.T) {
	for _, name := range []string{"c1", "c10", "c65535"} {
		port, err := gmpls.ParseClientPort(name)
		back, ok := port.LinkID().ClientPort()
		if err != nil || port.String() != name || !ok || back != port {
			t.Errorf("%s: got %v, %v, and %v from its link ID", name, port, err, back)
		}
	}
	for _, name := range []string{"", "c", "1", "c0", "c01", "c-1", "c+1", "c65536", "C1"} {
		if port, err := gmpls.ParseClientPort(name); err == nil {
			t.Errorf("%q was read as %v", name, port)
		}
	}
	for _, id := range []gmpls.LinkID{0, 1, gmpls.MaxLinkID, gmpls.ClientPort(0).LinkID(), gmpls.ClientPort(65535).LinkID() + 1} {
		if port, ok := id.ClientPort(); ok {
			t.Errorf("link %d was taken for %v", id, port)
		}
	}
}

func TestLabelsAreWordsInNetworkOrder(t *testing.T) {
	label := gmpls.LabelOf(0x6a000004, 0x00040000)
	if label != "\x6a\x00\x00\x04\x00\x04\x00\x00" || label.Len() != 2 || label.Word(1) != 0x00040000 {
		t.Errorf("got %v", label)
	}
}

func TestIntersectKeepsTheOrderOfPreference(t *testing.T) {
	got := gmpls.LabelSet{"c", "a", "b"}.Intersect(gmpls.LabelSet{"b", "c", "d"})
	if !slices.Equal(got, gmpls.LabelSet{"c", "b"}) {
		t.Errorf("got %q", got)
	}
}

func TestResourcesCollideOnMoreThanAnEdge(t *testing.T) {
	own := spectrum(100, 150)
	for other, want := range map[gmpls.Resource]bool{
		own: true, {}: true, spectrum(149, 200): true, spectrum(110, 120): true,
		spectrum(150, 200): false, spectrum(50, 100): false,
	} {
		if own.Overlaps(other) != want || other.Overlaps(own) != want {
			t.Errorf("%v and %v: want overlap %t", own, other, want)
		}
	}
	if (gmpls.Endpoint{Port: "a"}).Overlaps(gmpls.Endpoint{Port: "b"}) {
		t.Error("two ports overlap")
	}
}

func TestCrossConnectsSortByInputThenOutput(t *testing.T) {
	low, high := gmpls.Endpoint{Port: "a", Resource: spectrum(1, 2)}, gmpls.Endpoint{Port: "a", Resource: spectrum(2, 3)}
	other := gmpls.Endpoint{Port: "b"}
	want := []gmpls.CrossConnect{{In: low, Out: high}, {In: low, Out: other}, {In: high, Out: low}, {In: other, Out: low}}
	got := slices.Clone(want)
	slices.Reverse(got)
	if slices.SortFunc(got, gmpls.CrossConnect.Compare); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
