package wdm_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/wdm"
)

var transceivers = wdm.Technology{Modes: []wdm.Mode{
	{Rate: 400 * gmpls.Gbps, Width: 150 * gmpls.GHz, Reach: 10 * time.Millisecond},
	{Rate: 400 * gmpls.Gbps, Width: 100 * gmpls.GHz, Reach: 3 * time.Millisecond},
	{Rate: 400 * gmpls.Gbps, Width: 75 * gmpls.GHz, Reach: 3 * time.Millisecond},
	{Rate: 600 * gmpls.Gbps, Width: 75 * gmpls.GHz, Reach: time.Millisecond},
	{Rate: 100 * gmpls.Gbps, Width: 50 * gmpls.GHz, Reach: 5 * time.Millisecond},
}}

func slot(ghz float64) gmpls.Signal {
	return gmpls.Signal{Type: gmpls.OpticalChannel, Width: gmpls.FromTHz(ghz / 1000)}
}

func band(channels int) gmpls.Signal { return gmpls.Signal{Type: wdm.Waveband, Channels: channels} }

func ordered(tb testing.TB, signal gmpls.Signal) []technology.Traffic {
	tb.Helper()
	all, err := transceivers.Traffic(signal)
	if err != nil {
		tb.Fatal(err)
	}
	return all
}

// last returns a channel's form on the flexible grid, or a waveband's on dwdm-100.
func last(tb testing.TB, signal gmpls.Signal) technology.Traffic {
	tb.Helper()
	all := ordered(tb, signal)
	return all[len(all)-1]
}

func lineOf(tb testing.TB, spec technology.LineSpec) technology.Line {
	tb.Helper()
	line, err := transceivers.Line(spec)
	if err != nil {
		tb.Fatal(err)
	}
	return line
}

// summary gives the first label of each form, and its reach.
func summary(forms []technology.Traffic) string {
	var texts []string
	for _, form := range forms {
		label, pinned := form.(technology.Pinnable).Pinned()
		if !pinned {
			label = form.Label(0)
		}
		text := form.Describe(label)
		if limited, ok := form.(technology.Limited); ok {
			text += fmt.Sprint(" for ", limited.Reach())
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

func TestFormsOfASignal(t *testing.T) {
	const och, gbps = gmpls.OpticalChannel, gmpls.Gbps
	thz := gmpls.FromTHz
	for signal, want := range map[gmpls.Signal]string{
		{Type: och}:                       "191.35 THz / 50 GHz; 191.40 THz / 100 GHz; 1271 nm (235.87 THz); 191.35 THz / 50 GHz",
		slot(100):                         "191.40 THz / 100 GHz; 191.375 THz / 100 GHz",
		slot(75):                          "191.3625 THz / 75 GHz",
		{Type: och, Centre: thz(193.125)}: "193.125 THz / 50 GHz",
		{Type: och, Centre: thz(193.29)}:  "1551 nm (193.29 THz)",
		{Type: och, Centre: thz(186.1)}:   "1611 nm (186.09 THz)",
		band(49):                          "192.55 THz / 2450 GHz (49 channels)",
		{Type: wdm.Waveband, Channels: 2, Centre: thz(193.15)}: "193.15 THz / 200 GHz (2 channels)",
		{Type: och, Rate: 400 * gbps}:                          "191.3625 THz / 75 GHz for 3ms; 191.40 THz / 150 GHz for 10ms",
		{Type: och, Rate: 40 * gbps}:                           "191.35 THz / 50 GHz for 5ms; 191.40 THz / 150 GHz for 10ms",
		{Type: och, Rate: 401 * gbps}:                          "191.3625 THz / 75 GHz for 1ms",
		{Type: och, Rate: 400 * gbps, Centre: thz(191.375)}:    "191.375 THz / 75 GHz for 3ms",
	} {
		forms := ordered(t, signal)
		if got := summary(forms); got != want {
			t.Errorf("%+v: got %s, want %s", signal, got, want)
		}
		if !slices.Equal(forms, ordered(t, signal)) {
			t.Errorf("%+v: its forms do not equal themselves", signal)
		}
	}
}

func TestSignalsThatAreRefused(t *testing.T) {
	const och = gmpls.OpticalChannel
	for signal, want := range map[gmpls.Signal]string{
		slot(40):                            "40 GHz is not a multiple of 12.5 GHz: the nearest widths are 37.5 GHz and 50 GHz",
		slot(-50):                           "from 12.5 GHz to 4800 GHz wide",
		slot(4812.5):                        "from 12.5 GHz to 4800 GHz wide",
		band(0):                             "needs a number of channels",
		band(1):                             "2 to 96 channels, not 1",
		band(97):                            "2 to 96 channels, not 97",
		{Type: och, Channels: 2}:            "only a waveband",
		{Type: och, Rate: 1, Width: 1}:      "not both",
		{Type: och, Rate: -1}:               "not a rate",
		{Type: och, Rate: 800 * gmpls.Gbps}: "no transceiver mode carries 800 Gb/s: the fastest carries 600 Gb/s",
		{Type: wdm.Waveband, Rate: 1}:       "not a rate",
		{Type: wdm.Waveband, Width: 1}:      "not a width",
		{Type: och, Centre: gmpls.FromTHz(193.278)}:          "on no grid",
		{Type: och, Rate: 1, Centre: gmpls.FromTHz(193.123)}: "centres for a width of 50 GHz are 193.11875 THz and 193.125 THz",
	} {
		if _, err := transceivers.Traffic(signal); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", signal, err, want)
		}
	}
	for want, modes := range map[string][]wdm.Mode{
		"no modes are configured": nil,
		"needs a rate":            {{Width: 50 * gmpls.GHz, Reach: 1}},
		"needs a reach":           {{Rate: 1, Width: 50 * gmpls.GHz}},
		"not a multiple":          {{Rate: 1, Width: 40 * gmpls.GHz, Reach: 1}},
	} {
		if _, err := (wdm.Technology{Modes: modes}).Traffic(gmpls.Signal{Type: och, Rate: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCWDMLabelOfRFC6205AppendixB(t *testing.T) {
	line, traffic := open(t, "cwdm", 0)
	label := gmpls.LabelOf(0x4200fff9)
	// 1321 to 1341 nm.
	r, err := line.Fit(traffic, label, nil)
	if err != nil || r != between(223.559, 226.944) || traffic.Label(3) != label || traffic.Describe(label) != "1331 nm (225.24 THz)" {
		t.Errorf("got %v, %v, %s", r, err, traffic.Describe(label))
	}
}

func TestWavebandLabelOfRFC3471Section3_3(t *testing.T) {
	line, traffic := lineOf(t, technology.LineSpec{Name: "dwdm-100"}), last(t, band(12))
	if got, want := traffic.Label(12), gmpls.LabelOf(13, 0x2200fffb, 0x22000006); got != want || !traffic.(technology.Banded).Banded() {
		t.Errorf("got %v, want %v", got, want)
	}
	if r, err := line.Fit(traffic, gmpls.LabelOf(99, 0x2200fffb, 0x22000006), nil); err != nil || r != between(192.55, 193.75) {
		t.Errorf("with another Waveband Id: %v, %v", r, err)
	}
}

func TestARequestGivesTheSizeOfAWaveband(t *testing.T) {
	line := lineOf(t, technology.LineSpec{Name: "dwdm-50"})
	for channels := 2; channels <= 96; channels++ {
		want := ordered(t, band(channels))[0]
		if got, err := line.Accept(want.Request()); got != want {
			t.Errorf("%d channels: got %v, %v", channels, got, err)
		}
	}
	request := last(t, band(4)).Request()
	if _, err := lineOf(t, technology.LineSpec{Name: "cwdm"}).Accept(request); !errors.Is(err, technology.ErrTraffic) {
		t.Errorf("CWDM answered %v", err)
	}
	request.Payload = 33
	if got, err := line.Accept(request); err != nil || got.(technology.Banded).Banded() {
		t.Errorf("a 400 Gb/s Ethernet wavelength became %v, %v", got, err)
	}
}

func TestRasters(t *testing.T) {
	for name, want := range map[string]gmpls.Frequency{"dwdm-50": 50 * gmpls.GHz, "dwdm-100": 100 * gmpls.GHz, "cwdm": 0, "flexgrid": 0} {
		if got := lineOf(t, technology.LineSpec{Name: name}).(technology.Gridded).Raster(); got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}
