package wdm

import (
	"encoding/binary"
	"math/bits"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

const typeFrequencyBitmap = 11 // RFC 8363 §4.1.1

// advertiseFrequencies returns a Flexi-Grid-LSC descriptor, whose bandwidths must
// be zero (RFC 8363 §4.1). Each priority costs a field, so priority 0 stands for
// all when they are alike.
func advertiseFrequencies(cells int, levels []level) gmpls.Capability {
	const mostBesideBitmap = 28
	specific := make([]byte, 0, len(levels)*(mostBesideBitmap+bitmapSize(cells)))
	for _, l := range levels {
		if len(levels) == 1 {
			l.priority = 0
		}
		specific = appendFrequencies(specific, cells, l.flags(), l.free)
	}
	return gmpls.Capability{Switching: gmpls.SwitchingFlexiGrid, Encoding: gmpls.EncodingLambda, Specific: specific}
}

// appendFrequencies appends a Frequency Availability Bitmap sub-TLV for a line
// of so many cells. Each bit is a slot of 12.5 GHz, so neighbours overlap, and
// the first is centred one cell above the line's edge.
func appendFrequencies(b []byte, cells int, flags uint8, free technology.Positions) []byte {
	count, widths := cells-1, bits.OnesCount8(flags)
	b = binary.BigEndian.AppendUint16(b, typeFrequencyBitmap)
	b = binary.BigEndian.AppendUint16(b, uint16(8+widthsSize(widths)+bitmapSize(count)))
	b = append(b, flags, 0, 0, 0)
	for range widths {
		b = binary.BigEndian.AppendUint16(b, uint16(cells/2))
	}
	if widths%2 != 0 {
		b = append(b, 0, 0)
	}
	b = binary.BigEndian.AppendUint32(b, spacingFlexible<<28|uint32(uint16(flexgrid.firstN+1))<<12|uint32(count))
	return appendBits(b, keepRuns(free, 2, 1), count)
}

// widthsSize is the padded size of so many Max Slot Width fields.
func widthsSize(widths int) int { return (widths + 1) / 2 * 4 }

// frequencyBitmap is the value of one sub-TLV, whose lengths are checked.
type frequencyBitmap struct {
	flags  uint8
	widths []byte
	// extent has the positions of the 12.5 GHz slots that the bits stand for.
	// It is empty if their spacing is unknown.
	extent span
	bitmap []byte
}

func parseFrequencyBitmap(b []byte) (f frequencyBitmap, ok bool) {
	if len(b) < 4 || b[0] == 0 {
		return f, false
	}
	f.flags, b = b[0], b[4:]
	size := widthsSize(bits.OnesCount8(f.flags))
	if len(b) < size+4 {
		return f, false
	}
	word := binary.BigEndian.Uint32(b[size:])
	count := int(word & 0xfff)
	if f.widths, b = b[:size], b[size+4:]; len(b) < bitmapSize(count) {
		return f, false
	}
	if f.bitmap = b[:bitmapSize(count)]; word>>28 == spacingFlexible {
		f.extent = spanOf(technology.Position(int(int16(word>>12))-1-flexgrid.firstN), count)
	}
	return f, true
}

// widest returns the Max Slot Width at the first advertised priority that is no
// higher than the given one, or zero if there is none.
func (f frequencyBitmap) widest(priority gmpls.Priority) slot {
	asLow := f.flags & (everyPriority >> priority)
	if asLow == 0 {
		return 0
	}
	return slot(binary.BigEndian.Uint16(f.widths[2*bits.OnesCount8(f.flags&^asLow):]))
}

// room reads a Flexi-Grid-LSC descriptor. A damaged one offers nothing. One
// without a bitmap, which RFC 8363 §4.1 allows, offers everything, and leaves
// the choice to the label set of the Path.
func (m slot) room(c gmpls.Capability, wanted span, priority gmpls.Priority) (technology.Positions, int) {
	if c.Switching != gmpls.SwitchingFlexiGrid {
		return nil, 0
	}
	bitmaps, flags := make([]frequencyBitmap, 0, gmpls.Priorities), uint8(0)
	sound := eachSubTLV(c.Specific, typeFrequencyBitmap, subTLVHeader, func(value []byte) bool {
		f, ok := parseFrequencyBitmap(value)
		bitmaps, flags = append(bitmaps, f), flags|f.flags
		return ok
	})
	switch {
	case !sound:
		return nil, 0
	case len(bitmaps) == 0:
		return wanted.positions(), wanted.len()
	}
	// The lowest priority that is advertised stands for those below it.
	priority = min(priority, lowestPriority-gmpls.Priority(bits.TrailingZeros8(flags)))

	// A slot is m slots of 12.5 GHz, edge to edge, which is every second bit.
	needed := wanted.covered(2*int(m) - 1)
	free := make(technology.Positions, (needed.end+63)/64)
	exists := make(technology.Positions, len(free))
	for _, f := range bitmaps {
		if f.widest(0) >= m {
			f.extent.within(needed).addTo(exists)
		}
		if f.widest(priority) >= m {
			free.Unite(readBits(f.bitmap, f.extent, needed))
		}
	}
	free.Intersect(exists)
	return keepRuns(free, int(m), 2), keepRuns(exists, int(m), 2).Len()
}
