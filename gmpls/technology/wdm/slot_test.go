package wdm_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// The first descriptor of RFC 8363 §4.1.2, at priority 0 and with m up to 16.
const exampleFrequencies = "000b0010 80000000 00100000 5fff7015 00ff8000"

func flexible(tb testing.TB, words string) gmpls.Capability {
	tb.Helper()
	c := wson(tb, words)
	c.Switching = gmpls.SwitchingFlexiGrid
	return c
}

func TestLabelOfRFC7699AppendixA(t *testing.T) {
	signal := slot(50)
	signal.Centre = gmpls.FromTHz(193.05)
	traffic := last(t, signal)
	label, pinned := traffic.(technology.Pinnable).Pinned()
	if want := gmpls.LabelOf(0x6a00fff8, 0x00040000); !pinned || label != want || traffic.Describe(label) != "193.05 THz / 50 GHz" {
		t.Errorf("got %v (%s), want %v", label, traffic.Describe(label), want)
	}
	// The Identifier and the reserved bits are ignored.
	line := lineOf(t, technology.LineSpec{Name: "flexgrid"})
	if r, err := line.Fit(traffic, gmpls.LabelOf(0x6bfffff8, 0x0004ffff), nil); err != nil || r != between(193.025, 193.075) {
		t.Errorf("got %v, %v", r, err)
	}
	if line.Extent() != between(191.325, 196.125) {
		t.Errorf("extent %v", line.Extent())
	}
}

func TestTrafficParametersOfRFC7792Section4_1(t *testing.T) {
	want := gmpls.Request{Encoding: 8, Switching: 152, Traffic: gmpls.TrafficParameters{Format: 8, Encoded: "\x01\x02\x00\x00"}}
	if got := last(t, slot(258*12.5)).Request(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	line := lineOf(t, technology.LineSpec{Name: "flexgrid", Slots: 20})
	for encoded, want := range map[string]error{
		"\x00\x14\xff\xff": nil, "\x00\x15\x00\x00": technology.ErrTraffic, "\x00\x00\x00\x00": technology.ErrTraffic,
		"\xff\xff\x00\x00": technology.ErrTraffic, "": technology.ErrTraffic,
	} {
		request := gmpls.Request{Encoding: 8, Switching: 152, Traffic: gmpls.TrafficParameters{Format: 8, Encoded: encoded}}
		if traffic, err := line.Accept(request); !errors.Is(err, want) || err == nil && traffic.Request() != request {
			t.Errorf("%x: got %v, want %v", encoded, err, want)
		}
	}
	if _, err := line.Accept(forms(t, 0)[0].Request()); !errors.Is(err, technology.ErrSwitching) {
		t.Errorf("a fixed-grid request got %v", err)
	}
}

func TestReadingTheBitmapsOfRFC8363Section4_1_2(t *testing.T) {
	for name, c := range map[string]struct {
		words string
		ghz   float64
		n     []int
		size  int
	}{
		"from n = -9":        {exampleFrequencies, 12.5, []int{-1, 0, 1, 2, 3, 4, 5, 6, 7}, 21},
		"from n = -1":        {"000b0010 80000000 00100000 5ffff009 ff800000", 12.5, []int{-1, 0, 1, 2, 3, 4, 5, 6, 7}, 9},
		"after n = -1":       {"000b0010 80000000 00100000 5ffff009 3f800000", 12.5, []int{1, 2, 3, 4, 5, 6, 7}, 9},
		"the whole range":    {exampleFrequencies, 62.5, []int{3}, 13},
		"more than is free":  {exampleFrequencies, 75, nil, 11},
		"above the widest":   {"000b0010 80000000 00010000 5ffff009 ff800000", 25, nil, 0},
		"wide at 0 only":     {"000b0010 88000000 00100001 5ffff009 ff800000", 25, nil, 7},
		"even centres only":  {"000b0010 80000000 00100000 50000005 a8000000", 25, []int{1, 3}, 3},
		"padding bits":       {"000b0010 80000000 00100000 50000002 7fffffff", 12.5, []int{1}, 2},
		"another spacing":    {"000b0010 80000000 00100000 40000002 ffffffff", 12.5, nil, 0},
		"no priority":        {"000b000c 00000000 50000002 ffffffff", 12.5, nil, 0},
		"bitmap cut short":   {"000b0010 80000000 00100000 50000021 ffffffff", 12.5, nil, 0},
		"no bitmap, 4.8 THz": {"", 4800, []int{100}, 1},
	} {
		traffic := last(t, slot(c.ghz))
		room, size := traffic.Room(flexible(t, c.words), gmpls.DefaultPriority)
		var got []int
		for p := range room.All() {
			got = append(got, int(int16(traffic.Label(p).Word(0))))
		}
		if !slices.Equal(got, c.n) || size != c.size {
			t.Errorf("%s: n = %v of %d, want %v of %d", name, got, size, c.n, c.size)
		}
	}
}

func TestAdvertisementOfRFC8363Section4_1_1(t *testing.T) {
	const alike = "000b0010 80000000 00040000 5fee5007"
	const everyPriority = "000b001c ff000000 00040004 00040004 00040004 00040004 5fee5007"
	line := lineOf(t, technology.LineSpec{Name: "flexgrid", Slots: 4})
	for use, want := range map[technology.Use]string{
		{Resource: between(191.325, 191.3375)}: alike + "3e000000",
		{}:                                     alike + "00000000",
		{Priority: 3}:                          everyPriority + "00000000 000b0014 e0000000 00040004 00040000 5fee5007 fe000000",
	} {
		got := line.Advertise(slices.Values([]technology.Use{use}))
		if got.Switching != 152 || got.Encoding != 8 || got.MaxLSPBandwidth[0] != 0 || !bytes.Equal(got.Specific, wson(t, want).Specific) {
			t.Errorf("got %v, %x; want %s", got, got.Specific, want)
		}
	}
}

func TestTheSmallestBlockIsFilledFirst(t *testing.T) {
	line, traffic := lineOf(t, technology.LineSpec{Name: "flexgrid", Slots: 20}), last(t, slot(37.5))
	free := line.Free(traffic, using(between(191.475, 191.525)))
	if first, second := traffic.Describe(free[0]), traffic.Describe(free[1]); first != "191.54375 THz / 37.5 GHz" || second != "191.34375 THz / 37.5 GHz" {
		t.Errorf("offered %s, then %s", first, second)
	}
}

func TestWideLabelsThatDoNotFit(t *testing.T) {
	reserved := []gmpls.Spectrum{between(191.3, 191.33).Spectrum}
	flexi, narrow := lineOf(t, technology.LineSpec{Name: "flexgrid", Slots: 20, Reserved: reserved}), last(t, slot(25))
	fixed, three := lineOf(t, technology.LineSpec{Name: "dwdm-100", Channels: 4}), last(t, band(3))
	for text, err := range map[string]error{
		"has 8 bytes, and this has 4":            refusal(flexi.Fit(narrow, gmpls.LabelOf(0x2400ffdd), nil)),
		"not on the flexible grid":               refusal(flexi.Fit(narrow, gmpls.LabelOf(0x2400ffdd, 0x20000), nil)),
		"must be 25 GHz wide, not 50 GHz":        refusal(flexi.Fit(narrow, last(t, slot(50)).Label(8), nil)),
		"which runs from 191.325 THz to 191.575": refusal(flexi.Fit(narrow, narrow.Label(37), nil)),
		"overlaps a reserved range":              refusal(flexi.Fit(narrow, narrow.Label(0), nil)),
		"has 12 bytes, and this has 4":           refusal(fixed.Fit(three, gmpls.LabelOf(0x2200ffef), nil)),
		"mirrored":                               refusal(fixed.Fit(three, gmpls.LabelOf(1, 0x2200fff1, 0x2200ffef), nil)),
		"must have 3 channels, not 2":            refusal(fixed.Fit(three, gmpls.LabelOf(1, 0x2200ffef, 0x2200fff0), nil)),
		"100 GHz spacing":                        refusal(fixed.Fit(three, gmpls.LabelOf(1, 0x2200ffef, 0x2400fff1), nil)),
		"outside the line":                       refusal(fixed.Fit(three, three.Label(2), nil)),
	} {
		if !errors.Is(err, technology.ErrLabel) || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
}

func refusal[T any](_ T, err error) error { return err }
