package route

import (
	"slices"

	"github.com/gmplsd/gmplsd/ted"
)

// tariff remembers a view's offers for one search. Where free positions are
// scattered, each comes to a vertex by its own path and asks for the same arcs.
type tariff struct {
	view *view
	// spans has, for each arc, its part of kept.
	spans []span
	asked []ted.ArcID
	kept  []offer
	words []uint64 // of the positions in kept
}

type span struct {
	start, end int32
	known      bool
}

func (t *tariff) reset(v *view) {
	for _, id := range t.asked {
		t.spans[id] = span{}
	}
	t.spans = slices.Grow(t.spans[:0], v.graph.ArcIDs())[:v.graph.ArcIDs()]
	t.view, t.asked, t.kept, t.words = v, t.asked[:0], t.kept[:0], t.words[:0]
}

// offers is view.offers, for reading.
func (t *tariff) offers(arc ted.Arc) []offer {
	s := &t.spans[arc.ID]
	if !s.known {
		start := len(t.kept)
		for _, o := range t.view.offers(arc) {
			t.words = append(t.words, o.positions...)
			t.kept = append(t.kept, offer{t.words[len(t.words)-len(o.positions):], o.price})
		}
		*s, t.asked = span{int32(start), int32(len(t.kept)), true}, append(t.asked, arc.ID)
	}
	return t.kept[s.start:s.end]
}
