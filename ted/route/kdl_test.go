package route_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/testenv"
)

// BenchmarkKdl finds route and wavelength on Kdl, half full, and has gonum find
// a route alone between the same nodes. The two take turns, so that a busy
// machine slows both alike. A blocked request counts with its explanation.
func BenchmarkKdl(b *testing.B) {
	kdl, err := labfile.Load(testenv.Shared(b, "topologies/Kdl.gml"), labfile.Options{})
	if err != nil {
		b.Fatal(err)
	}
	for _, load := range []struct {
		name string
		free func(*rand.Rand) func(int) bool
	}{{"packed", packed}, {"scattered", scattered}} {
		b.Run(load.name, func(b *testing.B) {
			n, plain := newNetwork(b), simple.NewWeightedUndirectedGraph(0, math.Inf(1))
			random := rand.New(rand.NewPCG(2, 0))
			for _, link := range kdl.Links {
				from, to := link.Ends[0].ID, link.Ends[1].ID
				n.join(from, to, link.Metric, "dwdm-50", load.free(random))
				plain.SetWeightedEdge(plain.NewWeightedEdge(simple.Node(from), simple.Node(to), float64(link.Metric)))
			}
			var ours, theirs time.Duration
			r, id := n.request(), func(i int) gmpls.NodeID { return kdl.Nodes[i].ID }
			eachPair(b, len(kdl.Nodes), func(from, to int) bool {
				r.From, r.To = id(from), id(to)
				start := time.Now()
				_, err := n.finder.Find(r)
				between := time.Now()
				if nodes, _ := path.DijkstraFromTo(simple.Node(r.From), simple.Node(r.To), plain); len(nodes) == 0 {
					b.Fatal("gonum finds no route")
				}
				ours, theirs = ours+between.Sub(start), theirs+time.Since(between)
				return err == nil
			})
			b.ReportMetric(float64(ours)/float64(b.N), "ns/op")
			b.ReportMetric(float64(theirs)/float64(b.N), "gonum-ns/op")
			b.ReportMetric(float64(ours)/float64(theirs), "ratio")
		})
	}
}
