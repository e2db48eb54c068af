package route

import (
	"math"

	"github.com/gmplsd/gmplsd/ted"
)

func (v *view) congestion(arc ted.Arc) uint64 {
	load := 1 - float64(v.rooms.of(v.graph, arc.ID).free.Len())/float64(v.size(arc))
	return uint64((1 << 20) * math.Exp(2*load))
}

func (v *view) offerSplits(ted.Arc, cost) {}
