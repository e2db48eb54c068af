package wire

import (
	"errors"
	"fmt"
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Restriction is a Port Label Restrictions Field (RFC 7579 §2.2) that applies
// to a port whatever it is joined to.
//
// A band is sent as an inclusive range of flexi-grid labels (RFC 7699), from its
// lowest slot of 12.5 GHz to its highest, which serves a line on any grid.
// Lists, ranges and bitmaps of fixed-grid labels (RFC 6205) are read too.
type Restriction struct {
	// Exclusive, if not nil, makes this LINK_LABEL_EXCLUSIVITY among its ports.
	Exclusive *LinkSet
	// Passes is otherwise all that this SIMPLE_LABEL field permits. What a port's
	// fields permit adds up.
	Passes []gmpls.Spectrum
}

const (
	anyMatrix = 0xff

	simpleLabel          = 0
	linkLabelExclusivity = 4

	inclusiveList  = 0
	inclusiveRange = 2
	bitmapSet      = 4

	gridDWDM, gridFlexible = 1, 3
	spacingFlexible        = 5

	anchor = 193_100 * gmpls.GHz
	cell   = 6_250 * gmpls.MHz
)

// appendRestrictions appends a TLV for each field that the restriction takes,
// with the prefix ahead of the field.
func appendRestrictions(tlvs []TLV, t uint16, prefix []byte, r Restriction) []TLV {
	start := func(kind uint8) []byte {
		return append(prefix[:len(prefix):len(prefix)], anyMatrix, kind, byte(gmpls.SwitchingFlexiGrid), byte(gmpls.EncodingLambda))
	}
	if r.Exclusive != nil {
		return append(tlvs, TLV{t, r.Exclusive.appendTo(start(linkLabelExclusivity))})
	}
	before := len(tlvs)
	for _, band := range r.Passes {
		// The edges move inwards to the grid, on which those of every DWDM
		// channel and slot lie.
		low, high := -cellsBelow(anchor-band.Low)+1, cellsBelow(band.High-anchor)-1
		if low <= high {
			tlvs = append(tlvs, TLV{t, appendField(start(simpleLabel), inclusiveRange<<12|2, slotWord(low), 1<<16, slotWord(high), 1<<16)})
		}
	}
	if len(tlvs) == before {
		tlvs = append(tlvs, TLV{t, appendField[uint32](start(simpleLabel), inclusiveList<<12)})
	}
	return tlvs
}

// cellsBelow rounds down to whole cells, within what a label can hold.
func cellsBelow(f gmpls.Frequency) int {
	return int(min(max(math.Floor(float64(f)/float64(cell)), -math.MaxInt16+1), math.MaxInt16-1))
}

func slotWord(n int) uint32 { return gridFlexible<<29 | spacingFlexible<<25 | uint32(uint16(n)) }

func parseRestriction(b []byte) (Restriction, error) {
	switch {
	case len(b) < 4:
		return Restriction{}, fmt.Errorf("%d bytes are too few for a port label restriction", len(b))
	case b[0] != anyMatrix:
		return Restriction{}, errors.New("a port label restriction for one matrix is not supported")
	case b[1] == linkLabelExclusivity:
		ports, _, err := cutLinkSet(b[4:])
		return Restriction{Exclusive: &ports}, err
	case b[1] != simpleLabel:
		return Restriction{}, fmt.Errorf("port label restriction %d is not supported", b[1])
	}
	field, _, err := cutField(b[4:])
	if err != nil {
		return Restriction{}, err
	}
	passes, err := parseLabelSet(field)
	return Restriction{Passes: passes}, err
}

// parseLabelSet returns the spectrum of a Label Set Field (RFC 7579 §2.6).
func parseLabelSet(field []byte) ([]gmpls.Spectrum, error) {
	action, count, b := field[0]>>4, int(be.Uint16(field)&0xfff), field[setHeaderSize:]
	var labels []gmpls.Spectrum
	for len(b) > 0 && (action != bitmapSet || labels == nil) {
		label, rest, err := cutLabel(b)
		if err != nil {
			return nil, err
		}
		labels, b = append(labels, label), rest
	}
	switch {
	case action == inclusiveList && len(labels) == count:
		return labels, nil
	case action == inclusiveRange && len(labels) == 2:
		return []gmpls.Spectrum{{Low: labels[0].Low, High: labels[1].High}}, nil
	case action == bitmapSet && labels != nil && count <= 8*len(b):
		var passes []gmpls.Spectrum
		for i := range count {
			if shift := gmpls.Frequency(i) * labels[0].Width(); b[i/8]&(0x80>>(i%8)) != 0 {
				passes = append(passes, gmpls.Spectrum{Low: labels[0].Low + shift, High: labels[0].High + shift})
			}
		}
		return passes, nil
	}
	return nil, fmt.Errorf("a label set of action %d and %d labels cannot be read", action, count)
}

// cutLabel reads a DWDM label (RFC 6205 §3.2) or a flexi-grid one (RFC 7699 §4.1).
func cutLabel(b []byte) (gmpls.Spectrum, []byte, error) {
	grid, spacing := b[0]>>5, b[0]>>1&0xf
	var step, width gmpls.Frequency
	size := 4
	switch {
	case grid == gridDWDM && spacing >= 1 && spacing <= 4:
		step = 200 * gmpls.GHz >> spacing
		width = step
	case grid == gridFlexible && spacing == spacingFlexible && len(b) >= 8:
		step, width, size = cell, 2*cell*gmpls.Frequency(be.Uint16(b[4:])), 8
	default:
		return gmpls.Spectrum{}, nil, fmt.Errorf("a label of grid %d and spacing %d cannot be read", grid, spacing)
	}
	centre := anchor + step*gmpls.Frequency(int16(be.Uint16(b[2:])))
	return gmpls.Spectrum{Low: centre - width/2, High: centre + width/2}, b[size:], nil
}
