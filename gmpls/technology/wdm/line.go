package wdm

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// line is the first cells of a grid.
type line struct {
	spec   technology.LineSpec
	grid   *grid
	cells  span
	usable technology.Positions // the cells that are not reserved
}

func newLine(g *grid, spec technology.LineSpec) (technology.Line, error) {
	count, unit, cellsEach := spec.Channels, "channels", 1
	stray, strayUnit := spec.Slots, "slots"
	if g == flexgrid {
		count, unit, cellsEach, stray, strayUnit = stray, strayUnit, 2, count, unit
	}
	most := g.cells / cellsEach
	switch {
	case stray != 0:
		return nil, fmt.Errorf("a %s line has %s, not %s", g.name, unit, strayUnit)
	case count < 0 || count > most:
		return nil, fmt.Errorf("a %s line has 1 to %d %s, not %d", g.name, most, unit, count)
	}
	spec.Reserved = slices.Clone(spec.Reserved)
	cells := spanOf(0, cmp.Or(count, most)*cellsEach)
	usable := cells.positions()
	for _, r := range spec.Reserved {
		if r.Low <= 0 || r.High <= r.Low {
			return nil, fmt.Errorf("a reserved range runs from a frequency to a higher one, not from %s to %s", typed(r.Low), typed(r.High))
		}
		g.overlapping(gmpls.Resource{Spectrum: r}).removeFrom(usable)
	}
	return &line{spec, g, cells, usable}, nil
}

func (l *line) Spec() technology.LineSpec {
	spec := l.spec
	spec.Reserved = slices.Clone(spec.Reserved)
	return spec
}

func (l *line) Extent() gmpls.Resource { return gmpls.Resource{Spectrum: l.grid.spectrum(l.cells)} }

// Raster is zero on CWDM too, whose channels differ in width of frequency.
func (l *line) Raster() gmpls.Frequency {
	if l.grid.kind != gridDWDM {
		return 0
	}
	return l.grid.spacing
}

// Accept takes any payload at any rate, since the line never looks inside the
// light. The traffic keeps the request as it came, for the next hop.
func (l *line) Accept(r gmpls.Request) (technology.Traffic, error) {
	own := gmpls.SwitchingWSON
	if l.grid == flexgrid {
		own = gmpls.SwitchingFlexiGrid
	}
	switch {
	case r.Encoding != gmpls.EncodingLambda:
		return nil, fmt.Errorf("%w: a %s line carries lambda, not %v", technology.ErrEncoding, l.grid.name, r.Encoding)
	case r.Switching != gmpls.SwitchingLambda && r.Switching != own:
		return nil, fmt.Errorf("%w: a %s line is LSC or %v, not %v", technology.ErrSwitching, l.grid.name, own, r.Switching)
	}
	s, err := l.requested(r)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", technology.ErrTraffic, err)
	}
	if _, cells := s.footprint(); cells > l.cells.len() {
		return nil, fmt.Errorf("%w: the signal is %v wide, and the whole line %v",
			technology.ErrTraffic, l.grid.spectrum(spanOf(0, cells)).Width(), l.Extent().Spectrum.Width())
	}
	return anywhere(s, r), nil
}

// requested returns the shape that the traffic parameters ask for.
func (l *line) requested(r gmpls.Request) (shape, error) {
	switch rate := float64(r.Traffic.Bandwidth); {
	case l.grid == flexgrid:
		return requestedSlot(r.Traffic)
	case r.Traffic.Format != gmpls.IntServ:
		return nil, fmt.Errorf("a %s line takes an IntServ TSPEC, not C-Type %d", l.grid.name, r.Traffic.Format)
	case rate < 0 || math.IsNaN(rate):
		return nil, fmt.Errorf("%v is not a peak rate", rate)
	}
	switch channels := requestedChannels(r); {
	case channels == 1:
		return wavelength{l.grid}, nil
	case l.grid == cwdm:
		return nil, fmt.Errorf("a %s line carries no wavebands", l.grid.name)
	default:
		return waveband{l.grid, channels}, nil
	}
}

// carried returns the channel behind the traffic and the number of its cells,
// or false if it is not of the line's grid.
func (l *line) carried(t technology.Traffic) (c channel, cells int, ok bool) {
	switch t := t.(type) {
	case channel:
		c = t
	case limited:
		c = t.channel
	default:
		return c, 0, false
	}
	g, cells := c.shape.footprint()
	return c, cells, g == l.grid
}

// Free lists single channels from the lowest up, since the block worth keeping
// is the one that all links leave free at the top. A wider signal is first
// offered the low end of each free block, the smallest block first, so that it
// splits none and spares the largest.
func (l *line) Free(t technology.Traffic, used iter.Seq[technology.Use]) gmpls.LabelSet {
	c, cells, ok := l.carried(t)
	if !ok {
		return nil
	}
	free := keepRuns(l.unused(c.allowed.covered(cells), used), cells, 1)
	labels := make(gmpls.LabelSet, 0, free.Len())
	if cells > 1 {
		for _, block := range slices.SortedStableFunc(blocks(free), func(a, b span) int { return a.len() - b.len() }) {
			labels = append(labels, c.shape.label(block.start))
			spanOf(block.start, 1).removeFrom(free)
		}
	}
	for p := range free.All() {
		labels = append(labels, c.shape.label(p))
	}
	return labels
}

func (l *line) Fit(t technology.Traffic, label gmpls.Label, used iter.Seq[technology.Use]) (gmpls.Resource, error) {
	g := l.grid
	c, cells, ok := l.carried(t)
	if !ok {
		return gmpls.Resource{}, fmt.Errorf("%w: the signal is not a channel of a %s line", technology.ErrLabel, g.name)
	}
	p, err := c.shape.position(label)
	switch taken := spanOf(p, cells); {
	case err != nil:
	case taken.within(l.cells) != taken:
		err = l.outside(c, taken)
	case !c.allowed.has(p):
		err = fmt.Errorf("%w: the signal must be at %s, not %s", technology.ErrLabel, g.centre(spanOf(c.allowed.start, cells)), g.centre(taken))
	case !taken.allIn(l.usable):
		err = fmt.Errorf("%w: %s overlaps a reserved range", technology.ErrLabel, c.describe(p))
	case l.collides(taken, used):
		err = fmt.Errorf("%w: %s is taken", technology.ErrInUse, c.describe(p))
	default:
		return gmpls.Resource{Spectrum: g.spectrum(taken)}, nil
	}
	return gmpls.Resource{}, err
}

// collides reports whether any use overlaps the cells.
func (l *line) collides(cells span, used iter.Seq[technology.Use]) (collides bool) {
	eachUse(used, func(use technology.Use) {
		collides = collides || l.grid.overlapping(use.Resource).within(cells).len() > 0
	})
	return collides
}

// outside explains a label whose cells the line does not have.
func (l *line) outside(c channel, taken span) error {
	g := l.grid
	if taken.len() == 1 {
		return fmt.Errorf("%w: %s is outside the line, whose channels run from %s to %s",
			technology.ErrLabel, g.centre(taken), g.centre(spanOf(0, 1)), g.centre(spanOf(l.cells.end-1, 1)))
	}
	return fmt.Errorf("%w: %s is outside the line, which runs from %v to %v",
		technology.ErrLabel, c.describe(taken.start), g.edge(0), g.edge(l.cells.end))
}

// unused returns those of the wanted cells that are usable, and that no use overlaps.
func (l *line) unused(wanted span, used iter.Seq[technology.Use]) technology.Positions {
	free := wanted.within(l.cells).positions()
	free.Intersect(l.usable)
	eachUse(used, func(use technology.Use) { l.grid.overlapping(use.Resource).removeFrom(free) })
	return free
}

// eachUse takes a nil sequence as an empty one. A range statement would put its
// own state on the heap.
func eachUse(used iter.Seq[technology.Use], visit func(technology.Use)) {
	if used != nil {
		used(func(use technology.Use) bool {
			visit(use)
			return true
		})
	}
}
