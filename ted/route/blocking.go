package route

import (
	"math"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// Least-blocking routing prices a link by the spectrum that the signal would
// take on it, dearer as the link fills, and by the free remnants that it would
// leave: two if it splits a block, and none if it fills one. The price is a sum
// over links, so the ordinary search finds the cheapest of all routes, forms
// and labels, and needs no list of candidates.
const (
	slotWidth = 12_500 * gmpls.MHz
	// slotPrice is that of a slot on an empty link. The metric is added to the
	// price, and is so much smaller that it only breaks ties.
	slotPrice = 1 << 24
	// steepness is the logarithm of how much more a full link costs, and
	// remnantSlots the price of a remnant. Blocking is flat around both.
	steepness    = 1.2
	remnantSlots = 0.7
)

// footprint is how traffic takes up a line.
type footprint struct {
	slots float64
	// channelled says that any one free position will do, as on a fixed grid,
	// so that no remnant is lost.
	channelled bool
}

func (v *view) findFootprint() footprint {
	signal, ok := v.spectrum(v.traffic.Label(0))
	if !ok {
		return footprint{slots: 1}
	}
	next, _ := v.spectrum(v.traffic.Label(1))
	return footprint{float64(signal.Width()) / float64(slotWidth), !signal.Overlaps(next)}
}

// congestion returns the price of the traffic on an arc. The load is the share
// of positions at which the traffic no longer fits, which counts fragments too.
// Traffic that is not continuous learns only whether it fits, and so takes the
// fewest links.
func (v *view) congestion(arc ted.Arc) uint64 {
	load := 0.0
	if r := v.rooms.of(v.graph, arc.ID); v.continuous {
		load = 1 - float64(r.free.Len()-r.held.Len())/float64(r.size)
	}
	return uint64(slotPrice * v.slots * math.Exp(steepness*load))
}

// offerRemnants carves out the positions that have a free one on both sides,
// and then those that have on one.
func (v *view) offerRemnants(arc ted.Arc, price cost) {
	s := &v.scratch
	s.both, s.either = flanked(v.rooms.of(v.graph, arc.ID).free, s.both[:0], s.either[:0])
	remnant := cost{weight: uint64(float64(price.weight) / v.slots * remnantSlots)}
	s.carve(s.both, price.plus(remnant).plus(remnant))
	s.carve(s.either, price.plus(remnant))
}

// flanked appends the positions of which both neighbours are in the set, and
// those of which either is.
func flanked(set, both, either technology.Positions) (_, _ technology.Positions) {
	for i, word := range set {
		below, above := word<<1, word>>1
		if i > 0 {
			below |= set[i-1] >> 63
		}
		if i+1 < len(set) {
			above |= set[i+1] << 63
		}
		both, either = append(both, below&above), append(either, below|above)
	}
	return both, either
}
