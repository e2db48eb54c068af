package wdm

import "github.com/gmplsd/gmplsd/gmpls"

// Spectrum returns what a label of the channel's grid occupies. It may be that
// of a signal of another width.
func (c channel) Spectrum(label gmpls.Label) (gmpls.Spectrum, bool) {
	g, _ := c.shape.footprint()
	s := g.shapeOf(label)
	p, err := s.position(label)
	if _, cells := s.footprint(); err == nil && g.all().starts(cells).has(p) {
		return g.spectrum(spanOf(p, cells)), true
	}
	return gmpls.Spectrum{}, false
}

// shapeOf returns the only shape that could have the label.
func (g *grid) shapeOf(label gmpls.Label) shape {
	switch {
	case g == flexgrid && label.Len() == 2:
		return max(slot(label.Word(1)>>16), 1)
	case g == flexgrid:
		return slot(1)
	case label.Len() == 3:
		first, _ := g.locate(label.Word(1))
		last, _ := g.locate(label.Word(2))
		return waveband{g, max(int(last-first)+1, 1)}
	}
	return wavelength{g}
}
