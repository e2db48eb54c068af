package simhw

import (
	"errors"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Line describes what a line port switches: spectrum if it has an Extent, time
// slots if it has Slots, and otherwise the whole fibre.
type Line struct {
	// Extent is the spectrum that the port passes.
	Extent gmpls.Spectrum
	// Raster is the width of the channels of a fixed grid, which lie side by
	// side from the low edge of Extent. A cross-connect takes one, or several as
	// a waveband. Without a raster, it takes any spectrum.
	Raster gmpls.Frequency
	// Reserved has the ranges that no cross-connect may overlap.
	Reserved []gmpls.Spectrum
	// Slots is the number of STS-1 or 1.25G tributary slots.
	Slots int
}

// Kind is what a line is divided into. A fabric joins only lines of one kind.
type Kind uint8

// The kinds of line.
const (
	WDM Kind = iota + 1
	TDM
	Undivided
)

// Kind returns what the line is divided into.
func (l Line) Kind() Kind {
	switch {
	case !l.Extent.IsZero():
		return WDM
	case l.Slots != 0:
		return TDM
	}
	return Undivided
}

func (l Line) validate() error {
	switch {
	case l.Kind() != WDM && (l.Raster != 0 || len(l.Reserved) > 0):
		return errors.New("a raster or a reserved range needs an extent")
	case l.Kind() == WDM && l.Slots != 0:
		return errors.New("a line has spectrum or slots, not both")
	case l.Kind() == WDM && (l.Raster < 0 || l.Extent.Width() < max(l.Raster, 1)):
		return fmt.Errorf("an extent of %v holds no channel of %v", l.Extent.Width(), l.Raster)
	case l.Slots < 0 || l.Slots > gmpls.MaxSlot:
		return fmt.Errorf("a line has 1 to %d slots, not %d", gmpls.MaxSlot, l.Slots)
	}
	return nil
}

// check says why the resource is not a channel of a port with this line.
func (l Line) check(port gmpls.Port, resource gmpls.Resource) error {
	switch kind := l.Kind(); {
	case kind == WDM:
		return l.checkSpectrum(port, resource)
	case kind == TDM:
		return l.checkSlots(port, resource)
	case !resource.IsWhole():
		return fmt.Errorf("line port %s is switched whole, not as %v", port, resource)
	}
	return nil
}

func (l Line) checkSpectrum(port gmpls.Port, resource gmpls.Resource) error {
	spectrum := resource.Spectrum
	switch {
	case spectrum.Width() <= 0 || resource != gmpls.Resource{Spectrum: spectrum}:
		return fmt.Errorf("line port %s needs a spectrum, and nothing else", port)
	case !l.Extent.Contains(spectrum):
		return fmt.Errorf("%v is outside port %s, which passes %v to %v", spectrum, port, l.Extent.Low, l.Extent.High)
	case l.Raster != 0 && (spectrum.Width()%l.Raster != 0 || (spectrum.Low-l.Extent.Low)%l.Raster != 0):
		return fmt.Errorf("%v is off the %v raster of port %s", spectrum, l.Raster, port)
	}
	for _, reserved := range l.Reserved {
		if reserved.Overlaps(spectrum) {
			return fmt.Errorf("%v overlaps %v to %v, which is reserved on port %s", spectrum, reserved.Low, reserved.High, port)
		}
	}
	return nil
}

func (l Line) checkSlots(port gmpls.Port, resource gmpls.Resource) error {
	switch {
	case resource.Slots.IsZero() || !resource.Spectrum.IsZero():
		return fmt.Errorf("line port %s needs slots, and no spectrum", port)
	case !gmpls.SlotRange(1, l.Slots).Contains(resource.Slots):
		return fmt.Errorf("port %s has slots 1 to %d, not %v", port, l.Slots, resource.Slots)
	case resource.Tributary != gmpls.Tributary{} && resource.Slots.Len() > 1:
		return fmt.Errorf("a tributary of port %s lies in one slot, not in %v", port, resource.Slots)
	}
	return nil
}
