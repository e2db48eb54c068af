// Package wdm is the technology of wavelength switches. It owns the fixed DWDM
// grids of ITU-T G.694.1, their labels (RFC 6205), and the way in which a link
// advertises its free channels (RFC 7579, RFC 7688). Line specifications,
// signals and requests go in; labels, spectrum and descriptors come out.
package wdm

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// Technology has the lines dwdm-50 and dwdm-100, and the signal och. Its zero
// value is ready to use.
type Technology struct{}

// Lines lists the grids.
func (Technology) Lines() []string {
	names := make([]string, len(grids))
	for i, g := range grids {
		names[i] = g.name
	}
	return names
}

// Signals lists the optical channel.
func (Technology) Signals() []gmpls.SignalType { return []gmpls.SignalType{gmpls.OpticalChannel} }

// Line returns a line on the grid that the specification names.
func (t Technology) Line(spec technology.LineSpec) (technology.Line, error) {
	for _, g := range grids {
		if g.name == spec.Name {
			return newLine(g, spec)
		}
	}
	return nil, fmt.Errorf("%q is not a WDM line (known: %s)", spec.Name, strings.Join(t.Lines(), ", "))
}

// Traffic returns the signal as a channel of each grid that has its frequency.
// The forms do not mix: a transparent node cannot change a channel's width.
func (Technology) Traffic(signal gmpls.Signal) ([]technology.Traffic, error) {
	if signal.Type != gmpls.OpticalChannel {
		return nil, fmt.Errorf("%q is not a WDM signal (known: %s)", signal.Type, gmpls.OpticalChannel)
	}
	var forms []technology.Traffic
	for _, g := range grids {
		if signal.Centre == 0 {
			forms = append(forms, channel{g, g.all(), channelRequest})
		} else if p, ok := g.centredOn(signal.Centre); ok {
			forms = append(forms, channel{g, span{p, p + 1}, channelRequest})
		}
	}
	if len(forms) == 0 {
		return nil, offGrid(signal.Centre)
	}
	return forms, nil
}

// offGrid explains a frequency that is no channel. The finest grid has the
// centres of all the others, so the nearest channels are among its own.
func offGrid(f gmpls.Frequency) error {
	g := grids[0]
	typed := strconv.FormatFloat(f.THz(), 'f', -1, 64)
	lowest, highest := g.centre(0), g.centre(g.all().end-1)
	if f < lowest || f > highest {
		return fmt.Errorf("%s THz is outside the band: the channels run from %v to %v", typed, lowest, highest)
	}
	below := f - (f-lowest)%g.spacing
	return fmt.Errorf("%s THz is on no grid: the nearest channels are %v and %v", typed, below, below+g.spacing)
}
