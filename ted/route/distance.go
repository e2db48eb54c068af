package route

import (
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/ted"
)

// maxDistances bounds the cache to 4 MiB, which holds the metrics between all
// pairs of a thousand nodes.
const maxDistances = 1 << 20

// measure is a length that links have.
type measure uint8

const (
	byMetric measure = iota
	byDelay
)

func (m measure) of(link *ted.Link) uint64 {
	if m == byDelay {
		return uint64(max(link.Delay, 0))
	}
	return uint64(link.Metric)
}

// distances has, for each vertex, a length that no route from it to one target
// can beat.
type distances []uint32

type destination struct {
	vertex ted.Vertex
	measure
}

// atlas remembers distances. They take no account of room, so they last until
// a link comes, goes or changes its length.
type atlas struct {
	shape  uint64
	tables map[destination]distances
	queue  queue
}

func (a *atlas) to(g ted.Graph, d destination) distances {
	if a.tables == nil || a.shape != g.Shape() || len(a.tables)*g.Vertices() > maxDistances {
		a.shape, a.tables = g.Shape(), map[destination]distances{}
	}
	table, ok := a.tables[d]
	if !ok {
		table = a.survey(g, d)
		a.tables[d] = table
	}
	return table
}

// survey is Dijkstra's algorithm, backwards from the destination.
func (a *atlas) survey(g ted.Graph, d destination) distances {
	table := slices.Repeat(distances{math.MaxUint32}, g.Vertices())
	table[d.vertex] = 0
	a.queue = append(a.queue[:0], candidate{index: int32(d.vertex)})
	for len(a.queue) > 0 {
		c := a.queue.pop()
		if c.cost.weight > uint64(table[c.index]) {
			continue
		}
		for _, arc := range g.Arcs(ted.Vertex(c.index)) {
			if arc.Reverse < 0 {
				continue
			}
			if length := c.cost.weight + d.of(g.Link(arc.Reverse)); length < uint64(table[arc.Head]) {
				table[arc.Head] = uint32(length)
				a.queue.push(candidate{cost{weight: length}, int32(arc.Head)})
			}
		}
	}
	return table
}

// outlook bounds what is left of a route that must pass some stops in order.
// It has an entry for each stage, that is for the way to each stop.
type outlook []struct {
	toStop distances
	beyond uint64
}

func (a *atlas) outlook(g ted.Graph, stops []ted.Vertex, m measure) outlook {
	o := make(outlook, len(stops))
	for i, stop := range slices.Backward(stops) {
		o[i].toStop = a.to(g, destination{stop, m})
		o[i].beyond = o.from(stop, int32(i+1))
	}
	return o
}

// from returns the least length from a vertex to the last stop. The nil outlook
// knows no better than zero.
func (o outlook) from(v ted.Vertex, stage int32) uint64 {
	if int(stage) >= len(o) {
		return 0
	}
	return uint64(o[stage].toStop[v]) + o[stage].beyond
}
