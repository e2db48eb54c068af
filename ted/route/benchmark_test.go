package route_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

const meshColumns, meshNodes = 30, 750

// mesh generates a sparse network of about 1,100 links: rows of nodes, joined
// at half of their columns.
func mesh(b *testing.B, free func(*rand.Rand) func(int) bool) (*network, *simple.WeightedUndirectedGraph) {
	b.Helper()
	shape, load := rand.New(rand.NewPCG(1, 0)), rand.New(rand.NewPCG(2, 0))
	n, plain := newNetwork(b), simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	join := func(from, to int) {
		metric := 20 + shape.IntN(200)
		n.join(gmpls.NodeID(from+1), gmpls.NodeID(to+1), gmpls.Metric(metric), "dwdm-50", free(load))
		plain.SetWeightedEdge(plain.NewWeightedEdge(simple.Node(from), simple.Node(to), float64(metric)))
	}
	for i := range meshNodes {
		if i%meshColumns > 0 {
			join(i-1, i)
		}
		if i >= meshColumns && shape.IntN(2) == 0 {
			join(i-meshColumns, i)
		}
	}
	return n, plain
}

func empty(*rand.Rand) func(int) bool { return all }

// scattered takes any half of the channels: the worst case, in which few
// channels share a path and most long requests are blocked.
func scattered(random *rand.Rand) func(int) bool { return only(random.Perm(96)[:48]...) }

// packed takes half of the channels, mostly the low ones, as first fit does.
func packed(random *rand.Rand) func(int) bool {
	var free []int
	for p := range 96 {
		if p >= 16+random.IntN(64) {
			free = append(free, p)
		}
	}
	return only(free...)
}

// eachPair times find over the same pairs of nodes in every benchmark.
func eachPair(b *testing.B, nodes int, find func(from, to int) bool) {
	b.Helper()
	random, blocked := rand.New(rand.NewPCG(3, 0)), 0
	b.ReportAllocs()
	for b.Loop() {
		from := random.IntN(nodes)
		if !find(from, (from+1+random.IntN(nodes-1))%nodes) {
			blocked++
		}
	}
	b.ReportMetric(100*float64(blocked)/float64(b.N), "%blocked")
}

func BenchmarkFind(b *testing.B) {
	b.Run("gonum-without-channels", func(b *testing.B) {
		_, plain := mesh(b, empty)
		eachPair(b, meshNodes, func(from, to int) bool {
			nodes, _ := path.DijkstraFromTo(simple.Node(from), simple.Node(to), plain)
			return len(nodes) > 0
		})
	})
	for _, load := range []struct {
		name string
		free func(*rand.Rand) func(int) bool
	}{{"empty", empty}, {"half-full-packed", packed}, {"half-full-scattered", scattered}} {
		b.Run(load.name, func(b *testing.B) {
			n, _ := mesh(b, load.free)
			r := n.request()
			eachPair(b, meshNodes, func(from, to int) bool {
				r.From, r.To = gmpls.NodeID(from+1), gmpls.NodeID(to+1)
				_, err := n.finder.Find(r)
				return err == nil
			})
		})
	}
}

// BenchmarkFindCold is the worst case for the cache of distances: some metric
// has changed before every request.
func BenchmarkFindCold(b *testing.B) {
	n, _ := mesh(b, packed)
	r := n.request()
	link, _ := n.db.Link(gmpls.LinkEnd{Node: 1, Link: 1})
	eachPair(b, meshNodes, func(from, to int) bool {
		link.Metric ^= 1
		n.db.Update(ted.Key{Advertiser: 1, Instance: 1}, link)
		r.From, r.To = gmpls.NodeID(from+1), gmpls.NodeID(to+1)
		_, err := n.finder.Find(r)
		return err == nil
	})
}

func BenchmarkFindVia(b *testing.B) {
	n, _ := mesh(b, packed)
	r, random, gaveUp := n.request(), rand.New(rand.NewPCG(4, 0)), 0
	eachPair(b, meshNodes, func(from, to int) bool {
		r.From, r.To = gmpls.NodeID(from+1), gmpls.NodeID(to+1)
		r.Via = []gmpls.NodeID{gmpls.NodeID(1 + random.IntN(meshNodes))}
		_, err := n.finder.Find(r)
		gaveUp += overworked(err)
		return err == nil
	})
	b.ReportMetric(100*float64(gaveUp)/float64(b.N), "%gave-up")
}

func overworked(err error) int {
	if err != nil && strings.Contains(err.Error(), "limit of work") {
		return 1
	}
	return 0
}

// ducted generates a mesh in which every node has two links or more, and at
// one node in three, two of them leave by the same duct.
func ducted(b *testing.B, columns, nodes int) *network {
	random, n := rand.New(rand.NewPCG(5, 0)), newNetwork(b)
	join := func(from, to int) {
		n.join(gmpls.NodeID(from+1), gmpls.NodeID(to+1), gmpls.Metric(20+random.IntN(200)), "dwdm-50", packed(random))
	}
	for i := range nodes {
		if i%columns > 0 {
			join(i-1, i)
		}
		if i >= columns && (random.IntN(5) > 0 || (i+1)%columns < 2) {
			join(i-columns, i)
		}
	}
	snapshot := n.db.Snapshot()
	for node := range snapshot.Nodes() {
		if rows := slices.Collect(snapshot.LinksOf(node.ID)); len(rows) > 2 && random.IntN(3) == 0 {
			for _, i := range random.Perm(len(rows))[:2] {
				rows[i].Link.SRLGs = []gmpls.SRLG{gmpls.SRLG(node.ID)}
				n.db.Update(rows[i].Key, rows[i].Link)
			}
		}
	}
	return n
}

func BenchmarkFindPair(b *testing.B) {
	for _, size := range []struct{ columns, nodes int }{{10, 50}, {meshColumns, meshNodes}} {
		b.Run(fmt.Sprint(size.nodes, "-nodes"), func(b *testing.B) {
			n := ducted(b, size.columns, size.nodes)
			r, gaveUp := n.request(), 0
			eachPair(b, size.nodes, func(from, to int) bool {
				r.From, r.To = gmpls.NodeID(from+1), gmpls.NodeID(to+1)
				_, _, err := n.finder.FindPair(r, r)
				gaveUp += overworked(err)
				return err == nil
			})
			b.ReportMetric(100*float64(gaveUp)/float64(b.N), "%gave-up")
		})
	}
}

func BenchmarkFindLeastBlocking(b *testing.B) {
	n := ducted(b, 10, 50)
	r := n.request()
	r.LeastBlocking = true
	eachPair(b, 50, func(from, to int) bool {
		r.From, r.To = gmpls.NodeID(from+1), gmpls.NodeID(to+1)
		_, err := n.finder.Find(r)
		return err == nil
	})
}
