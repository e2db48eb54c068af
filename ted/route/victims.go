package route

import (
	"cmp"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

// sortByVictims puts first the labels that cost the fewest LSPs. The database
// does not tell LSPs apart, so each link counts for one unless Known explains it.
func (v *view) sortByVictims(arcs []ted.Arc, labels gmpls.LabelSet) {
	count := make(map[gmpls.Label]int, len(labels))
	for _, label := range labels {
		position, _ := v.traffic.Position(label)
		victims := map[int]bool{}
		for i, arc := range arcs {
			if !v.room(arc).held.Has(position) {
				continue
			}
			known := v.knownOn(arc, label)
			if len(known) == 0 {
				victims[-1-i] = true
			}
			for _, lsp := range known {
				victims[lsp] = true
			}
		}
		count[label] = len(victims)
	}
	slices.SortStableFunc(labels, func(a, b gmpls.Label) int { return cmp.Compare(count[a], count[b]) })
}

// knownOn returns those of Known that are in the way of a label on an arc.
func (v *view) knownOn(arc ted.Arc, label gmpls.Label) (found []int) {
	signal, _ := v.spectrum(label)
	end := v.graph.Link(arc.ID).From
	for i, hops := range v.Known {
		if slices.ContainsFunc(hops, func(hop Hop) bool {
			if hop.From != end {
				return false
			}
			theirs, _ := v.spectrum(hop.Label)
			return hop.Label == label || theirs.Overlaps(signal)
		}) {
			found = append(found, i)
		}
	}
	return found
}
