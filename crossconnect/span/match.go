package span

import (
	"fmt"
	"slices"
)

// match finds the neighbour's entry for each fibre, and checks that the two
// ends have the same view of the link (RFC 4426 §2.1).
func (g *group) match() {
	for _, f := range g.fibres {
		f.far = nil
		if i := slices.IndexFunc(g.peer.entries, f.meets); i >= 0 {
			f.far = &g.peer.entries[i]
		}
	}
	if g.mismatch = g.disagreement(); g.mismatch == "" && g.peer.entries != nil {
		g.matchUntested()
	}
}

// meets goes by LMP at either end, since one may have restarted.
func (f *fibre) meets(e entry) bool {
	here, there := f.Remote == e.ID, e.Remote == f.ID
	return here && there || here && e.Remote == 0 || there && f.Remote == 0
}

// matchUntested places the working fibres that have been cut since before LMP
// started at either end: by their spares, or as the only ones left.
func (g *group) matchUntested() {
	var here []*fibre
	var there []*entry
	for i, w := range g.working {
		if w.far == nil {
			here = append(here, w)
		}
		if e := &g.peer.entries[i]; !slices.ContainsFunc(g.working, func(w *fibre) bool { return w.far == e }) {
			there = append(there, e)
		}
	}
	for _, w := range here {
		for _, e := range there {
			paired := w.pair != nil && w.pair.far != nil && w.pair.far == g.pairThere(e)
			if w.Remote == 0 && e.Remote == 0 && (paired || len(here) == 1 && len(there) == 1) {
				w.far = e
			}
		}
	}
}

// pairThere returns the spare of a working entry, in a dedicated scheme.
func (g *group) pairThere(working *entry) *entry {
	return &g.peer.entries[slices.Index(g.peer.entries, *working)+len(g.working)]
}

func (g *group) disagreement() string {
	entries := g.peer.entries
	switch {
	case g.peer.Scheme == 0:
		return ""
	case g.peer.Scheme != g.Scheme:
		return fmt.Sprintf("this end has %s protection, and the neighbour has %s protection", schemeName(g.Scheme), schemeName(g.peer.Scheme))
	case len(entries) != len(g.fibres):
		return fmt.Sprintf("this end has %d fibres, and the neighbour has %d", len(g.fibres), len(entries))
	}
	for i := range entries {
		if entries[i].has(entrySpare) != (i >= len(g.working)) {
			return fmt.Sprintf("this end has %d of the fibres spare, and the neighbour has another number", len(g.spares))
		}
	}
	for i, f := range g.fibres {
		if f.far != nil && f.far.has(entrySpare) != (i >= len(g.working)) {
			return fmt.Sprintf("the fibres of port %s are spare at one end and working at the other", f.Port)
		}
	}
	for _, w := range g.working {
		if s := w.pair; s != nil && w.far != nil && s.far != nil && s.far != g.pairThere(w.far) {
			return fmt.Sprintf("ports %s and %s are a pair here, but their far ends are not", w.Port, s.Port)
		}
	}
	return ""
}
