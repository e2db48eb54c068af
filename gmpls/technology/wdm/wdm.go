// Package wdm is the technology of wavelength switches. It owns the fixed DWDM
// and CWDM grids (RFC 6205), wavebands (RFC 3471 §3.3) and the flexible grid
// (RFC 7698, 7699, 7792), and the way in which a link advertises its room on
// each (RFC 7579, 7688, 8363). Line specifications, signals and requests go in;
// labels, spectrum and descriptors come out.
package wdm

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// defaultSlot, 50 GHz, is for a signal with neither a width nor a rate.
const defaultSlot slot = 4

// Technology has the lines dwdm-50, dwdm-100, cwdm and flexgrid, and the signals
// och and waveband. Its zero value is ready to use.
type Technology struct {
	// Modes are what the transceivers can do. A signal with a rate needs them.
	Modes []Mode
}

// Lines lists the grids.
func (Technology) Lines() []string {
	names := make([]string, len(grids))
	for i, g := range grids {
		names[i] = g.name
	}
	return names
}

// Signals lists the optical channel and the waveband.
func (Technology) Signals() []gmpls.SignalType {
	return []gmpls.SignalType{gmpls.OpticalChannel, Waveband}
}

// Line returns a line on the grid that the specification names.
func (t Technology) Line(spec technology.LineSpec) (technology.Line, error) {
	for _, g := range grids {
		if g.name == spec.Name {
			return newLine(g, spec)
		}
	}
	return nil, fmt.Errorf("%q is not a WDM line (known: %s)", spec.Name, strings.Join(t.Lines(), ", "))
}

// Traffic returns the signal's form on each grid that has its width and its
// frequency, fixed grids first. A signal with a rate has a technology.Limited
// form for each useful mode instead, narrowest first. The forms do not mix: a
// transparent node cannot change a channel's width. Equal forms compare equal.
func (t Technology) Traffic(signal gmpls.Signal) ([]technology.Traffic, error) {
	switch {
	case signal.Type == Waveband:
		return wavebands(signal)
	case signal.Type != gmpls.OpticalChannel:
		return nil, fmt.Errorf("%q is not a WDM signal (known: %s, %s)", signal.Type, gmpls.OpticalChannel, Waveband)
	case signal.Channels != 0:
		return nil, errors.New("an och is one channel: only a waveband has a number of channels")
	case signal.Rate < 0:
		return nil, fmt.Errorf("%v is not a rate", signal.Rate)
	case signal.Rate != 0 && signal.Width != 0:
		return nil, errors.New("an och has a rate or a width, not both: the mode that carries the rate sets the width")
	case signal.Rate != 0:
		return t.inModes(signal)
	case signal.Width == 0:
		return formsAt(signal.Centre, wavelength{dwdm50}, wavelength{dwdm100}, wavelength{cwdm}, defaultSlot)
	}
	m, err := slotOf(signal.Width)
	if err != nil {
		return nil, err
	}
	for _, g := range grids {
		if g.kind == gridDWDM && g.spacing == signal.Width {
			return formsAt(signal.Centre, wavelength{g}, m)
		}
	}
	return formsAt(signal.Centre, m)
}

func wavebands(signal gmpls.Signal) ([]technology.Traffic, error) {
	switch n := signal.Channels; {
	case signal.Width != 0:
		return nil, errors.New("a waveband has a number of channels, not a width")
	case signal.Rate != 0:
		return nil, errors.New("a waveband has a number of channels, not a rate")
	case n == 0:
		return nil, fmt.Errorf("a waveband needs a number of channels, from 2 to %d", dwdm50.cells)
	case n < 2 || n > dwdm50.cells:
		return nil, fmt.Errorf("a waveband has 2 to %d channels, not %d", dwdm50.cells, n)
	case n > dwdm100.cells:
		return formsAt(signal.Centre, waveband{dwdm50, n})
	default:
		return formsAt(signal.Centre, waveband{dwdm50, n}, waveband{dwdm100, n})
	}
}

// formsAt returns the traffic of each shape that can have the centre.
func formsAt(centre gmpls.Frequency, shapes ...shape) ([]technology.Traffic, error) {
	forms := make([]technology.Traffic, 0, len(shapes))
	for _, s := range shapes {
		if c, ok := centred(s, centre); ok {
			forms = append(forms, c)
		}
	}
	if len(forms) == 0 {
		return nil, offGrid(shapes[0], centre)
	}
	return forms, nil
}

// offGrid explains a frequency that a shape cannot be centred on.
func offGrid(s shape, f gmpls.Frequency) error {
	g, cells := s.footprint()
	lowest, highest := g.centres(cells)
	centres := "channels"
	if cells > 1 {
		centres = fmt.Sprintf("centres for a width of %v", g.spectrum(spanOf(0, cells)).Width())
	}
	if f < lowest || f > highest {
		return fmt.Errorf("%s is outside the band: the %s run from %v to %v%s", typed(f), centres, lowest, highest, cwdmHint(s, f))
	}
	below := f - (f-lowest)%g.spacing
	return fmt.Errorf("%s is on no grid: the nearest %s are %v and %v", typed(f), centres, below, below+g.spacing)
}

// cwdmHint names a CWDM channel that is near enough to have been meant, as when
// 1310 nm is taken for 1311 nm.
func cwdmHint(s shape, f gmpls.Frequency) string {
	p, near := nearestCWDM(f, 200*gmpls.GHz)
	if _, single := s.(wavelength); !single || !near {
		return ""
	}
	return ", and the nearest CWDM channel is " + describeCWDM(p)
}

// typed gives a frequency as an operator wrote it.
func typed(f gmpls.Frequency) string { return strconv.FormatFloat(f.THz(), 'f', -1, 64) + " THz" }
