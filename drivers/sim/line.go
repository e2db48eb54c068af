package sim

import (
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/simhw"
)

// Line returns the simulated hardware for a line of any technology.
func Line(line technology.Line) simhw.Line {
	extent := line.Extent()
	hardware := simhw.Line{Extent: extent.Spectrum, Slots: extent.Slots.Len(), Reserved: line.Spec().Reserved}
	if gridded, ok := line.(technology.Gridded); ok {
		hardware.Raster = gridded.Raster()
	}
	return hardware
}
