package wdm_test

import (
	"errors"
	"iter"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
)

// open returns a line, and a channel of any frequency on it.
func open(tb testing.TB, name string, channels int) (technology.Line, technology.Traffic) {
	tb.Helper()
	line, err := wdm.Technology{}.Line(technology.LineSpec{Name: name, Channels: channels})
	if err != nil {
		tb.Fatal(err)
	}
	traffic, err := line.Accept(forms(tb, 0)[0].Request())
	if err != nil {
		tb.Fatal(err)
	}
	return line, traffic
}

func forms(tb testing.TB, thz float64) []technology.Traffic {
	tb.Helper()
	all, err := wdm.Technology{}.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel, Centre: gmpls.FromTHz(thz)})
	if err != nil {
		tb.Fatal(err)
	}
	return all
}

func between(lowTHz, highTHz float64) gmpls.Resource {
	return gmpls.Resource{Spectrum: gmpls.Spectrum{Low: gmpls.FromTHz(lowTHz), High: gmpls.FromTHz(highTHz)}}
}

func using(resources ...gmpls.Resource) iter.Seq[technology.Use] {
	var uses []technology.Use
	for _, r := range resources {
		uses = append(uses, technology.Use{Resource: r})
	}
	return slices.Values(uses)
}

func TestLabelsOfRFC6205Section3_2(t *testing.T) {
	for _, c := range []struct {
		line     string
		position technology.Position
		word     uint32
		text     string
	}{
		{"dwdm-50", 0, 0x2400ffdd, "191.35 THz / 50 GHz"},
		{"dwdm-50", 40, 0x24000005, "193.35 THz / 50 GHz"}, // the example of appendix A
		{"dwdm-50", 95, 0x2400003c, "196.10 THz / 50 GHz"},
		{"dwdm-100", 0, 0x2200ffef, "191.40 THz / 100 GHz"},
		{"dwdm-100", 47, 0x2200001e, "196.10 THz / 100 GHz"},
	} {
		line, traffic := open(t, c.line, 0)
		if got := traffic.Label(c.position); got != gmpls.LabelOf(c.word) {
			t.Errorf("%s: label %v, want %#x", c.text, got, c.word)
		}
		for _, identifier := range []uint32{0, 1, 511} {
			label := gmpls.LabelOf(c.word | identifier<<16)
			p, ok := traffic.Position(label)
			resource, err := line.Fit(traffic, label, using())
			if !ok || p != c.position || err != nil || resource.String() != c.text || traffic.Describe(label) != c.text {
				t.Errorf("%v: position %d, %v, %v; want %d, %s", label, p, resource, err, c.position, c.text)
			}
		}
	}
}

func TestLineSpecifications(t *testing.T) {
	if line, _ := open(t, "dwdm-50", 0); line.Extent() != between(191.325, 196.125) {
		t.Errorf("extent %v", line.Extent())
	}
	if line, _ := open(t, "dwdm-100", 2); line.Extent() != between(191.35, 191.55) {
		t.Errorf("extent %v", line.Extent())
	}
	for _, spec := range []technology.LineSpec{
		{Name: "dwdm"}, {Name: "dwdm-50", Channels: -1}, {Name: "dwdm-100", Channels: 49}, {Name: "cwdm", Channels: 19},
		{Name: "dwdm-50", Slots: 4}, {Name: "flexgrid", Channels: 4}, {Name: "flexgrid", Slots: 385},
		{Name: "flexgrid", Reserved: []gmpls.Spectrum{between(193, 192).Spectrum}},
	} {
		if _, err := (wdm.Technology{}).Line(spec); err == nil {
			t.Errorf("%+v was accepted", spec)
		}
	}
}

func TestFitRefusals(t *testing.T) {
	line, traffic := open(t, "dwdm-50", 4)
	_, wide := open(t, "dwdm-100", 0)
	for _, c := range []struct {
		traffic technology.Traffic
		label   gmpls.Label
		want    error
		text    string
	}{
		{traffic, "", technology.ErrLabel, "this has 0"},
		{traffic, gmpls.LabelOf(0x6a000004, 0x40000), technology.ErrLabel, "this has 8"},
		{traffic, gmpls.LabelOf(0x4200ffdd), technology.ErrLabel, "not on the DWDM grid"},
		{traffic, gmpls.LabelOf(0x2200ffef), technology.ErrLabel, "50 GHz spacing"},
		{traffic, gmpls.LabelOf(0x2400ffdc), technology.ErrLabel, "191.30 THz is outside the line"},
		{traffic, traffic.Label(4), technology.ErrLabel, "from 191.35 THz to 191.50 THz"},
		{traffic, traffic.Label(1), technology.ErrInUse, "191.40 THz / 50 GHz is taken"},
		{wide, wide.Label(0), technology.ErrLabel, "not a channel of a dwdm-50 line"},
		{forms(t, 191.45)[0], traffic.Label(0), technology.ErrLabel, "must be at 191.45 THz"},
	} {
		_, err := line.Fit(c.traffic, c.label, using(between(191.375, 191.425)))
		if !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("%v: got %v, want %q", c.label, err, c.text)
		}
	}
	if free := line.Free(wide, using()); len(free) != 0 {
		t.Errorf("a 100 GHz channel fits a dwdm-50 line at %v", free)
	}
}

func TestAUseTakesAllThatItOverlaps(t *testing.T) {
	line, traffic := open(t, "dwdm-50", 4)
	for use, want := range map[gmpls.Resource][]technology.Position{
		{}:                        nil,
		between(191.375, 191.425): {0, 2, 3},
		between(191.35, 191.45):   {3},
		between(191.424, 191.426): {0, 3},
		between(1, 191.325):       {0, 1, 2, 3},
		between(191.5, 1000):      {0, 1, 2},
		between(200, 201):         {0, 1, 2, 3},
	} {
		var labels gmpls.LabelSet
		for _, p := range want {
			labels = append(labels, traffic.Label(p))
		}
		room, size := traffic.Room(line.Advertise(using(use)), gmpls.DefaultPriority)
		if free := line.Free(traffic, using(use)); !slices.Equal(free, labels) || !slices.Equal(slices.Collect(room.All()), want) || size != 4 {
			t.Errorf("beside %v: free %v, advertised %b of %d; want %v", use, free, room, size, want)
		}
	}
}

func TestOrderedFrequency(t *testing.T) {
	if n, m := len(forms(t, 193.05)), len(forms(t, 193.1)); n != 2 || m != 3 {
		t.Errorf("193.05 THz is on %d grids and 193.1 THz on %d, want 2 and 3", n, m)
	}
	pinned := forms(t, 193.1)[0]
	for channels, want := range map[int][]technology.Position{96: {35}, 35: nil} {
		line, _ := open(t, "dwdm-50", channels)
		if room, size := pinned.Room(line.Advertise(using()), 0); !slices.Equal(slices.Collect(room.All()), want) || size != len(want) {
			t.Errorf("on %d channels: room %b of %d, want %v", channels, room, size, want)
		}
	}
	for thz, want := range map[float64]string{
		193.123: "193.123 THz is on no grid: the nearest channels are 193.10 THz and 193.15 THz",
		196.15:  "196.15 THz is outside the band: the channels run from 191.35 THz to 196.10 THz",
		228.85:  "228.85 THz is outside the band: the channels run from 191.35 THz to 196.10 THz, and the nearest CWDM channel is 1311 nm (228.68 THz)",
		-1.5:    "-1.5 THz is outside the band: the channels run from 191.35 THz to 196.10 THz",
	} {
		_, err := wdm.Technology{}.Traffic(gmpls.Signal{Type: gmpls.OpticalChannel, Centre: gmpls.FromTHz(thz)})
		if err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRequestChecksOfRFC3473Section2_1_1(t *testing.T) {
	line, _ := open(t, "dwdm-100", 0)
	intServ := gmpls.TrafficParameters{Format: gmpls.IntServ}
	for name, c := range map[string]struct {
		encoding  gmpls.Encoding
		switching gmpls.Switching
		traffic   gmpls.TrafficParameters
		want      error
	}{
		"LSC":             {8, 150, intServ, nil},
		"WSON-LSC":        {8, 151, intServ, nil},
		"Ethernet TSPEC":  {8, 151, gmpls.TrafficParameters{Format: 6}, technology.ErrTraffic},
		"rate not number": {8, 151, gmpls.TrafficParameters{Format: gmpls.IntServ, Bandwidth: gmpls.Bandwidth(math.NaN())}, technology.ErrTraffic},
		// The label requests of the three Paths in WDM-OSPF-TE-RSVP-TE.pcapng.
		"unassigned switching type": {8, 190, intServ, technology.ErrSwitching},
		"G.709 OCh (RFC 7689 §4)":   {13, 151, intServ, technology.ErrEncoding},
		"Ethernet line":             {14, 125, gmpls.TrafficParameters{Format: 6}, technology.ErrEncoding},
	} {
		request := gmpls.Request{Encoding: c.encoding, Switching: c.switching, Payload: 33, Traffic: c.traffic}
		traffic, err := line.Accept(request)
		if !errors.Is(err, c.want) || err == nil && traffic.Request() != request {
			t.Errorf("%s: got %v, %v; want %v", name, traffic, err, c.want)
		}
	}
}

func BenchmarkFree(b *testing.B) {
	line, traffic := open(b, "dwdm-50", 0)
	var resources []gmpls.Resource
	for p := range technology.Position(48) {
		r, _ := line.Fit(traffic, traffic.Label(2*p), using())
		resources = append(resources, r)
	}
	used := using(resources...)
	b.ReportAllocs()
	for b.Loop() {
		line.Free(traffic, used)
	}
}
