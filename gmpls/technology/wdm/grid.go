package wdm

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

// A label's frequency is the anchor plus n channel spacings (RFC 6205 §3.2).
const anchor = 193_100 * gmpls.GHz

// The fields of a label: Grid (3 bits), C.S. (4), Identifier (9) and n (16).
const (
	gridShift    = 29
	spacingShift = 25
	gridDWDM     = 1
	spacing100   = 1
	spacing50    = 2
)

// grids lists the fixed grids, the finest first.
var grids = []*grid{
	newGrid("dwdm-50", spacing50, 50*gmpls.GHz, 191_350*gmpls.GHz, 96),
	newGrid("dwdm-100", spacing100, 100*gmpls.GHz, 191_400*gmpls.GHz, 48),
}

// grid is a band of evenly spaced channels. Position 0 is the lowest.
type grid struct {
	name    string
	spacing gmpls.Frequency
	prefix  uint32 // the Grid and C.S. fields of its labels
	firstN  int
	labels  []gmpls.Label // by position, made once so that using one costs nothing
}

func newGrid(name string, spacingCode uint32, spacing, lowest gmpls.Frequency, channels int) *grid {
	g := &grid{
		name:    name,
		spacing: spacing,
		prefix:  gridDWDM<<gridShift | spacingCode<<spacingShift,
		firstN:  int((lowest - anchor) / spacing),
	}
	for i := range channels {
		g.labels = append(g.labels, gmpls.LabelOf(g.prefix|uint32(uint16(g.firstN+i))))
	}
	return g
}

func (g *grid) all() span { return span{0, technology.Position(len(g.labels))} }

func (g *grid) centre(p technology.Position) gmpls.Frequency {
	return anchor + gmpls.Frequency(g.firstN+int(p))*g.spacing
}

func (g *grid) spectrum(p technology.Position) gmpls.Spectrum {
	return gmpls.Spectrum{Low: g.centre(p) - g.spacing/2, High: g.centre(p) + g.spacing/2}
}

// centredOn returns the channel of the band whose centre is f.
func (g *grid) centredOn(f gmpls.Frequency) (technology.Position, bool) {
	if f < g.centre(0) || f > g.centre(g.all().end-1) {
		return 0, false
	}
	offset := f - g.centre(0)
	return technology.Position(offset / g.spacing), offset%g.spacing == 0
}

// overlapping returns the channels of the band that collide with a resource.
func (g *grid) overlapping(r gmpls.Resource) span {
	if r.IsWhole() {
		return g.all()
	}
	bottom, top := g.spectrum(0).Low, g.spectrum(g.all().end-1).High
	low := min(max(r.Spectrum.Low, bottom), top) - bottom
	high := min(max(r.Spectrum.High, bottom), top) - bottom
	return span{technology.Position(low / g.spacing), technology.Position((high + g.spacing - 1) / g.spacing)}
}

// locate returns where a label word stands on the grid, which may be outside
// the band. The Identifier only tells its sender's lasers apart, so any will do.
func (g *grid) locate(word uint32) (technology.Position, bool) {
	return technology.Position(int(int16(word)) - g.firstN), word>>spacingShift == g.prefix>>spacingShift
}

// position is locate for a label of any length.
func (g *grid) position(label gmpls.Label) (technology.Position, bool) {
	if len(label) != 4 {
		return 0, false
	}
	return g.locate(label.Word(0))
}

// foreign explains why position refused a label.
func (g *grid) foreign(label gmpls.Label) error {
	switch {
	case len(label) != 4:
		return fmt.Errorf("%w: a DWDM label has 4 bytes, and this has %d", technology.ErrLabel, len(label))
	case label.Word(0)>>gridShift != gridDWDM:
		return fmt.Errorf("%w: %v is not on the DWDM grid", technology.ErrLabel, label)
	}
	return fmt.Errorf("%w: %v does not have the %v spacing of a %s line", technology.ErrLabel, label, g.spacing, g.name)
}

// span is the positions from start up to, but not including, end.
type span struct{ start, end technology.Position }

func (s span) has(p technology.Position) bool { return s.start <= p && p < s.end }

func (s span) len() int { return int(max(s.end-s.start, 0)) }

func (s span) within(other span) span { return span{max(s.start, other.start), min(s.end, other.end)} }

// positions returns the span, which must not start below 0, as a set.
func (s span) positions() technology.Positions {
	if s.len() == 0 {
		return nil
	}
	set := make(technology.Positions, (s.end+63)/64)
	for i := range set {
		set[i] = s.word(i)
	}
	return set
}

func (s span) removeFrom(set technology.Positions) {
	for i := range set {
		set[i] &^= s.word(i)
	}
}

// word returns word i of the span as a set.
func (s span) word(i int) uint64 {
	below := func(p technology.Position) uint64 { return 1<<max(int(p)-64*i, 0) - 1 }
	return below(s.end) &^ below(s.start)
}
