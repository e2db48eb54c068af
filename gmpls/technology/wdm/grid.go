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
	gridCWDM     = 2
	gridFlexible = 3

	spacing100      = 1
	spacing50       = 2
	spacingFlexible = 5
	spacing20nm     = 1
)

var gridNames = [...]string{gridDWDM: "DWDM", gridCWDM: "CWDM", gridFlexible: "flexible"}

var (
	dwdm50   = grid{name: "dwdm-50", kind: gridDWDM, spacingCode: spacing50, spacing: 50 * gmpls.GHz, firstN: -35, cells: 96}.labelled()
	dwdm100  = grid{name: "dwdm-100", kind: gridDWDM, spacingCode: spacing100, spacing: 100 * gmpls.GHz, firstN: -17, cells: 48}.labelled()
	cwdm     = grid{name: "cwdm", kind: gridCWDM, spacingCode: spacing20nm, firstN: -10, cells: 18}.labelled()
	flexgrid = &grid{name: "flexgrid", kind: gridFlexible, spacingCode: spacingFlexible, spacing: slotWidth / 2, firstN: -284, cells: 768}

	// grids is in the order in which a signal tries them.
	grids = []*grid{dwdm50, dwdm100, cwdm, flexgrid}
)

// grid is a band cut into cells, numbered from 0 in the order of n. On a fixed
// grid a cell is the channel centred on its n. On the flexible grid it is the
// 6.25 GHz from its n to the next. A signal takes one or more cells in a row,
// and its position is the first of them.
type grid struct {
	name              string
	kind, spacingCode uint32
	spacing           gmpls.Frequency // zero on CWDM, which is even in wavelength
	firstN, cells     int
	labels            []gmpls.Label // of each channel, made once so that using one costs nothing
}

func (g grid) labelled() *grid {
	for p := range g.all().end {
		g.labels = append(g.labels, gmpls.LabelOf(g.word(p)))
	}
	return &g
}

func (g *grid) all() span { return spanOf(0, g.cells) }

// word returns the first word of the label with the n of a cell.
func (g *grid) word(p technology.Position) uint32 {
	return g.kind<<gridShift | g.spacingCode<<spacingShift | uint32(uint16(g.firstN+int(p)))
}

// locate returns where a label word stands on the grid, which may be outside
// the band. The Identifier only tells its sender's lasers apart, so any will do.
func (g *grid) locate(word uint32) (technology.Position, bool) {
	return technology.Position(int(int16(word)) - g.firstN), word>>spacingShift == g.word(0)>>spacingShift
}

// read is locate for word i of a label, with the reason for a refusal.
func (g *grid) read(label gmpls.Label, i int) (technology.Position, error) {
	switch p, ok := g.locate(label.Word(i)); {
	case ok:
		return p, nil
	case label.Word(i)>>gridShift != g.kind:
		return 0, fmt.Errorf("%w: %v is not on the %s grid", technology.ErrLabel, label, gridNames[g.kind])
	}
	spacing := g.spacing.String()
	if g.kind == gridCWDM {
		spacing = fmt.Sprint(cwdmSpacing, " nm")
	}
	return 0, fmt.Errorf("%w: %v does not have the %s spacing of a %s line", technology.ErrLabel, label, spacing, g.name)
}

// edge returns the frequency between a cell and the one before it.
func (g *grid) edge(p technology.Position) gmpls.Frequency {
	nominal := anchor + gmpls.Frequency(g.firstN+int(p))*g.spacing
	switch g.kind {
	case gridCWDM:
		return frequencyOf(nanometres(p) - cwdmSpacing/2)
	case gridDWDM:
		return nominal - g.spacing/2
	}
	return nominal
}

func (g *grid) spectrum(cells span) gmpls.Spectrum {
	a, b := g.edge(cells.start), g.edge(cells.end)
	return gmpls.Spectrum{Low: min(a, b), High: max(a, b)}
}

// centre names the middle of some cells.
func (g *grid) centre(cells span) string {
	if g.kind == gridCWDM {
		return fmt.Sprint(nanometres(cells.start), " nm")
	}
	return g.spectrum(cells).Centre().String()
}

// centredOn returns the position of so many cells of the band whose centre is f.
func (g *grid) centredOn(f gmpls.Frequency, cells int) (technology.Position, bool) {
	if g.kind == gridCWDM {
		return nearestCWDM(f, cwdmTolerance)
	}
	lowest, highest := g.centres(cells)
	if f < lowest || f > highest {
		return 0, false
	}
	return technology.Position((f - lowest) / g.spacing), (f-lowest)%g.spacing == 0
}

// centres returns the lowest and the highest centre of so many even cells.
func (g *grid) centres(cells int) (lowest, highest gmpls.Frequency) {
	half := gmpls.Frequency(cells) * g.spacing / 2
	return g.edge(0) + half, g.edge(g.all().end) - half
}

// overlapping returns the cells of the band that collide with a resource.
func (g *grid) overlapping(r gmpls.Resource) span {
	switch {
	case r.IsWhole():
		return g.all()
	case g.kind == gridCWDM:
		return overlappingCWDM(r.Spectrum)
	}
	bottom, top := g.edge(0), g.edge(g.all().end)
	low := min(max(r.Spectrum.Low, bottom), top) - bottom
	high := min(max(r.Spectrum.High, bottom), top) - bottom
	return span{technology.Position(low / g.spacing), technology.Position((high + g.spacing - 1) / g.spacing)}
}
