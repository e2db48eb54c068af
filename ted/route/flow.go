package route

import (
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/ted"
)

// flow finds the lightest two paths that share no link or transit node, by
// Bhandari's form of Suurballe's algorithm. It knows nothing of labels or risk
// groups, so no real pair is lighter, and most often its pair is a real one.
//
// Each vertex is split into an entrance and an exit, joined by an edge that
// only one path can take.
type flow struct {
	edges  []edge // the opposite of edge i is i^1
	latest []int32
}

type edge struct {
	head, earlier int32
	weight        int64
	open          bool
	arc           ted.Arc // of an edge from an exit
}

const noEdge = -1

func entrance(v ted.Vertex) int32 { return 2 * int32(v) }
func exit(v ted.Vertex) int32     { return 2*int32(v) + 1 }

// lightestPair returns the two paths over what either query can cross, and
// their weight.
func lightestPair(legs [2]*query) (paths [2][]ted.Arc, weight uint64, ok bool) {
	g, from, to := legs[0].graph, legs[0].from, legs[0].to
	f := flow{edges: make([]edge, 0, 2*(g.ArcIDs()+g.Vertices())), latest: slices.Repeat([]int32{noEdge}, 2*g.Vertices())}
	// Going outwards from the source, and not by number, keeps the order in
	// which the database learned its nodes from settling a tie.
	seen := make([]bool, g.Vertices())
	seen[from], seen[to] = true, true
	for next := []ted.Vertex{from}; len(next) > 0; next = next[1:] {
		for _, arc := range g.Arcs(next[0]) {
			least, ok := leastWeight(legs, arc)
			if !ok {
				continue
			}
			f.join(exit(next[0]), entrance(arc.Head), least, arc)
			if !seen[arc.Head] {
				seen[arc.Head], next = true, append(next, arc.Head)
				f.join(entrance(arc.Head), exit(arc.Head), 0, ted.Arc{})
			}
		}
	}
	for range paths {
		more, ok := f.augment(exit(from), entrance(to))
		if !ok {
			return paths, 0, false
		}
		weight += uint64(more)
	}
	return [2][]ted.Arc{f.take(from, to), f.take(from, to)}, weight, true
}

func leastWeight(legs [2]*query, arc ted.Arc) (int64, bool) {
	if !legs[0].graph.Usable(arc) {
		return 0, false
	}
	least := uint64(math.MaxInt64)
	for _, q := range legs {
		for _, v := range q.views {
			for _, o := range v.offers(arc) {
				least = min(least, o.price.weight)
			}
		}
	}
	return int64(least), least < math.MaxInt64
}

func (f *flow) join(tail, head int32, weight int64, arc ted.Arc) {
	f.edges = append(f.edges, edge{head, f.latest[tail], weight, true, arc}, edge{head: tail, earlier: f.latest[head], weight: -weight})
	f.latest[tail], f.latest[head] = int32(len(f.edges)-2), int32(len(f.edges)-1)
}

// augment sends one more path, which may undo parts of the first. The edges
// that do so weigh less than nothing, so a node may be improved more than once.
func (f *flow) augment(source, sink int32) (int64, bool) {
	distance, via := slices.Repeat([]int64{math.MaxInt64}, len(f.latest)), make([]int32, len(f.latest))
	waiting := make([]bool, len(f.latest))
	distance[source] = 0
	for next := []int32{source}; len(next) > 0; next = next[1:] {
		at := next[0]
		waiting[at] = false
		for i := f.latest[at]; i != noEdge; i = f.edges[i].earlier {
			if e := &f.edges[i]; e.open && distance[at]+e.weight < distance[e.head] {
				distance[e.head], via[e.head] = distance[at]+e.weight, i
				if !waiting[e.head] {
					waiting[e.head], next = true, append(next, e.head)
				}
			}
		}
	}
	if distance[sink] == math.MaxInt64 {
		return 0, false
	}
	for at := sink; at != source; at = f.edges[via[at]^1].head {
		f.edges[via[at]].open, f.edges[via[at]^1].open = false, true
	}
	return distance[sink], true
}

// take removes one path from the flow.
func (f *flow) take(from, to ted.Vertex) (arcs []ted.Arc) {
	for at := from; at != to; at = arcs[len(arcs)-1].Head {
		i := f.latest[exit(at)]
		for i%2 == 1 || f.edges[i].open {
			i = f.edges[i].earlier
		}
		f.edges[i].open = true
		arcs = append(arcs, f.edges[i].arc)
	}
	return arcs
}
