package wdm_test

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// The label sets of RFC 7579 §A.2. The bitmap's Length is 16, as there.
const (
	exampleBitmap = "40280010 2200fff5 84101800 82000000"
	exampleList   = "00070020 2200fff5 2200fffa 22000000 22000008 22000009 22000015 2200001b"
)

func wson(tb testing.TB, words string) gmpls.Capability {
	tb.Helper()
	specific, err := hex.DecodeString(strings.ReplaceAll(words, " ", ""))
	if err != nil {
		tb.Fatal(err)
	}
	return gmpls.Capability{Switching: gmpls.SwitchingWSON, Encoding: gmpls.EncodingLambda, Specific: specific}
}

func TestAdvertisementOfRFC7688Section3_1(t *testing.T) {
	line, _ := open(t, "dwdm-100", 40)
	for use, want := range map[gmpls.Resource]string{
		between(191.45, 191.55): "00010014 ff000000 40280010 2200ffef bfffffff ff000000",
		{}:                      "00010014 ff000000 40280010 2200ffef 00000000 00000000",
	} {
		got := line.Advertise(using(use))
		if got.Switching != 151 || got.Encoding != 8 || !bytes.Equal(got.Specific, wson(t, want).Specific) {
			t.Errorf("got %v, %v, %x; want %s", got.Switching, got.Encoding, got.Specific, want)
		}
		if (got.MaxLSPBandwidth[7] == 0) != use.IsWhole() {
			t.Errorf("beside %v the largest LSP is %v", use, got.MaxLSPBandwidth)
		}
	}
}

func TestPrioritiesOfRFC7579Section2_4(t *testing.T) {
	line, _ := open(t, "dwdm-100", 3)
	got := line.Advertise(slices.Values([]technology.Use{
		{Resource: between(191.35, 191.45), Priority: 1}, {Resource: between(191.45, 191.55), Priority: 7},
	}))
	const want = "00010010 ff000000 4003000c 2200ffef 20000000" +
		"00010010 fe000000 4003000c 2200ffef 60000000 00010010 80000000 4003000c 2200ffef e0000000"
	const one = 100e9 / 8
	largest := [...]gmpls.Bandwidth{3 * gmpls.Bandwidth(one), 2 * one, 2 * one, 2 * one, 2 * one, 2 * one, 2 * one, one}
	if !bytes.Equal(got.Specific, wson(t, want).Specific) || got.MaxLSPBandwidth != largest {
		t.Errorf("got %x and %v", got.Specific, got.MaxLSPBandwidth)
	}
}

func TestLabelSetsOfRFC7579Section2_6(t *testing.T) {
	_, traffic := open(t, "dwdm-100", 0)
	example := []int{-11, -6, 0, 8, 9, 21, 27}
	var band []int
	for n := -17; n <= 30; n++ {
		band = append(band, n)
	}
	const twoPriorities = "00010018 80000000 00010008 22000001 ff000000 00010008 22000002"
	for name, c := range map[string]struct {
		words    string
		priority gmpls.Priority
		n        []int
		size     int
	}{
		"bitmap of §A.2":      {"00010014 ff000000" + exampleBitmap, 4, example, 40},
		"list of §A.2":        {"00010024 ff000000" + exampleList, 4, example, 48},
		"padding bits":        {"00010010 ff000000 4002000c 22000000 7fffffff", 4, []int{1}, 2},
		"bitmap below band":   {"00010010 ff000000 4003000c 2200ffee e0000000", 4, []int{-17, -16}, 2},
		"empty list":          {"00010008 ff000000 00000004", 4, nil, 48},
		"exclusive list":      {"0001000c ff000000 10010008 2200ffef", 4, band[1:], 48},
		"range":               {"00010010 ff000000 2002000c 2200001d 22007fff", 4, []int{29, 30}, 48},
		"exclusive range":     {"00010010 ff000000 3002000c 2200fff0 2200001d", 4, []int{-17, 30}, 48},
		"range less a list":   {"0001000c ff000000 10010008 22000002 00010010 ff000000 2002000c 22000001 22000003", 4, []int{1, 3}, 48},
		"§A.5 at priority 0":  {twoPriorities, 0, []int{1, 2}, 48},
		"§A.5 at priority 1":  {twoPriorities, 1, []int{2}, 48},
		"lower priority only": {"0001000c 01000000 00010008 22000001", 4, []int{1}, 48},
		"other sub-TLVs":      {"00630001 aa000000 0002000c ff000000 00010008 22000005 0001000c ff000000 00010008 22000001", 4, []int{1}, 48},
		"no labels stated":    {"", 4, band, 48},
		"another grid":        {"00010010 ff000000 4002000c 24000000 c0000000", 4, nil, 0},
		"unknown action":      {"0001000c ff000000 50010008 22000001", 4, nil, 0},
		"short bitmap":        {"00010010 ff000000 4028000c 22000000 ffffffff", 4, nil, 0},
		"cut short":           {"00010014 ff000000 40280010", 4, nil, 0},
	} {
		room, size := traffic.Room(wson(t, c.words), c.priority)
		var got []int
		for p := range room.All() {
			got = append(got, int(p)-17)
		}
		if !slices.Equal(got, c.n) || size != c.size {
			t.Errorf("%s: n = %v of %d, want %v of %d", name, got, size, c.n, c.size)
		}
	}
	if _, size := traffic.Room(gmpls.Capability{Switching: gmpls.SwitchingTDM, Encoding: gmpls.EncodingSDH}, 0); size != 0 {
		t.Errorf("a TDM link has %d channels", size)
	}
}

// The router in WDM-OSPF-TE-RSVP-TE.pcapng sends 88 channels from 193.80 THz
// so, with an Identifier in the base label.
func TestALengthThatCountsItsOwnHeader(t *testing.T) {
	_, traffic := open(t, "dwdm-50", 0)
	room, size := traffic.Room(wson(t, "0001001c ff000000 40580014 2409000e ffffffff ffffffff ffffff00"), 4)
	if room.Len() != 47 || size != 47 || room.Has(48) || !room.Has(49) {
		t.Errorf("got %x of %d, want the 47 channels from 193.80 THz to the top of the band", room, size)
	}
}

func TestRoomFreeAndFitAgree(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		channels := 1 + random.IntN(96)
		line, traffic := open(t, "dwdm-50", channels)
		var resources []gmpls.Resource
		for range random.IntN(40) {
			low := 191.2 + 5*random.Float64()
			resources = append(resources, between(low, low+0.001+random.Float64()/5))
		}
		used := using(resources...)
		room, size := traffic.Room(line.Advertise(used), 7)
		free := line.Free(traffic, used)
		for p := range technology.Position(96) {
			own := between(191.325+0.05*float64(p), 191.375+0.05*float64(p))
			want := int(p) < channels && !slices.ContainsFunc(resources, own.Overlaps)
			_, err := line.Fit(traffic, traffic.Label(p), used)
			if size != channels || room.Has(p) != want || free.Contains(traffic.Label(p)) != want || (err == nil) != want {
				t.Fatalf("%v of %d channels beside %v: want free %t; Room %t of %d, Fit %v", own, channels, resources, want, room.Has(p), size, err)
			}
		}
	}
}

func FuzzRoom(f *testing.F) {
	f.Add(wson(f, "00010014 ff000000"+exampleBitmap).Specific, uint8(0))
	f.Add(wson(f, "00010024 80000000"+exampleList).Specific, uint8(7))
	f.Add(wson(f, "00010010 ff000000 3002000c 2200fff0 2200001d").Specific, uint8(4))
	f.Add(wson(f, exampleFrequencies).Specific, uint8(4))
	all := slices.Concat(forms(f, 0), forms(f, 193.1), ordered(f, band(3)), ordered(f, slot(12.5)))
	f.Fuzz(func(t *testing.T, specific []byte, priority uint8) {
		for _, traffic := range all {
			capability := gmpls.Capability{Switching: traffic.Request().Switching, Encoding: gmpls.EncodingLambda, Specific: specific}
			room, size := traffic.Room(capability, gmpls.Priority(priority))
			if room.Len() > size || size > 767 {
				t.Errorf("%d free of %d", room.Len(), size)
			}
			for p := range room.All() {
				if back, ok := traffic.Position(traffic.Label(p)); !ok || back != p {
					t.Errorf("position %d has no label", p)
				}
			}
		}
	})
}
