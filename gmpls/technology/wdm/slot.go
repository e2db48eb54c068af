package wdm

import (
	"encoding/binary"
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

const (
	// slotWidth is the step between the widths of frequency slots (RFC 7698 §3.2.1).
	slotWidth = 12_500 * gmpls.MHz
	// formatSSON is the C-Type of RFC 7792 §4.1.
	formatSSON gmpls.TrafficFormat = 8

	slotLabelLength = 8
)

// slot is a frequency slot of the flexible grid. Its value is m, the width in
// steps of 12.5 GHz, each of which is two cells.
type slot int

// widestSlot fills the band.
func widestSlot() slot { return slot(flexgrid.cells / 2) }

// slotOf returns the slot of a width.
func slotOf(width gmpls.Frequency) (slot, error) {
	if width < slotWidth || width > widestSlot().width() {
		return 0, fmt.Errorf("a slot is from %v to %v wide, not %v", slotWidth, widestSlot().width(), width)
	}
	m := slot(width / slotWidth)
	if m.width() != width {
		return 0, fmt.Errorf("%v is not a multiple of %v: the nearest widths are %v and %v", width, slotWidth, m.width(), (m + 1).width())
	}
	return m, nil
}

func (m slot) width() gmpls.Frequency { return gmpls.Frequency(m) * slotWidth }

func (m slot) footprint() (*grid, int) { return flexgrid, 2 * int(m) }

func (m slot) request() gmpls.Request {
	return gmpls.Request{
		Encoding:  gmpls.EncodingLambda,
		Switching: gmpls.SwitchingFlexiGrid,
		Traffic:   gmpls.TrafficParameters{Format: formatSSON, Encoded: string([]byte{byte(m >> 8), byte(m), 0, 0})},
	}
}

// requestedSlot reads SSON traffic parameters (RFC 7792 §4.1).
func requestedSlot(t gmpls.TrafficParameters) (slot, error) {
	switch {
	case t.Format != formatSSON:
		return 0, fmt.Errorf("a %s line takes an SSON TSPEC, not C-Type %d", flexgrid.name, t.Format)
	case len(t.Encoded) != 4:
		return 0, fmt.Errorf("an SSON TSPEC has 4 bytes, and this has %d", len(t.Encoded))
	}
	return slotOf(slot(binary.BigEndian.Uint16([]byte(t.Encoded))).width())
}

// usualLabels has, for each m up to 200 GHz, the label of every position, end
// to end. Routing and Free ask for hundreds at a time.
var usualLabels = func() (all [17]gmpls.Label) {
	for m := slot(1); int(m) < len(all); m++ {
		words := make([]uint32, 0, 2*flexgrid.cells)
		for p := range flexgrid.all().end {
			words = append(words, m.centreWord(p), m.widthWord())
		}
		all[m] = gmpls.LabelOf(words...)
	}
	return all
}()

// The two words of a label (RFC 7699 §4.1).
func (m slot) centreWord(p technology.Position) uint32 {
	return flexgrid.word(p + technology.Position(m))
}
func (m slot) widthWord() uint32 { return uint32(m) << 16 }

func (m slot) label(p technology.Position) gmpls.Label {
	if int(m) < len(usualLabels) {
		return usualLabels[m][slotLabelLength*p:][:slotLabelLength]
	}
	return gmpls.LabelOf(m.centreWord(p), m.widthWord())
}

func (m slot) position(label gmpls.Label) (technology.Position, error) {
	if len(label) != slotLabelLength {
		return 0, wrongLength("flexi-grid", slotLabelLength, label)
	}
	centre, err := flexgrid.read(label, 0)
	if err != nil {
		return 0, err
	}
	if named := slot(label.Word(1) >> 16); named != m {
		return 0, fmt.Errorf("%w: the slot must be %v wide, not %v", technology.ErrLabel, m.width(), named.width())
	}
	return centre - technology.Position(m), nil
}
