package study

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
)

// The setting is that of the DeepRMSA paper: 100 slots each way, and one-way
// requests of 25 to 100 Gb/s with a guard slot each.
const nsfnetSlots, nsfnetLoad = 100, 250

// nsfnetSpans has the km from each node to its neighbours of higher number.
var nsfnetSpans = [][][2]int{
	1: {{2, 1050}, {3, 1500}, {8, 2400}}, 2: {{3, 600}, {4, 750}}, 3: {{6, 1800}}, 4: {{5, 600}, {11, 1950}},
	5: {{6, 1200}, {7, 600}}, 6: {{10, 1050}, {14, 1800}}, 7: {{8, 750}, {10, 1350}}, 8: {{9, 750}},
	9: {{10, 750}, {12, 300}, {13, 300}}, 11: {{12, 600}, {13, 750}}, 12: {{14, 300}}, 13: {{14, 150}},
}

type modulation struct{ km, gbpsPerSlot float64 }

var modulations = []modulation{{625, 50}, {1250, 37.5}, {2500, 25}, {100_000, 12.5}}

func (m modulation) slots(gbps float64) int { return int(math.Ceil(gbps/m.gbpsPerSlot)) + 1 }

func nsfnet(tb testing.TB) *labfile.Lab {
	var file strings.Builder
	fmt.Fprintf(&file, "defaults: {link: {line: flexgrid, slots: %d}}\nlinks:\n", nsfnetSlots)
	for from, spans := range nsfnetSpans {
		for _, span := range spans {
			fmt.Fprintf(&file, "- {ends: [n%d, n%d], km: %d}\n", from, span[0], span[1])
		}
	}
	file.WriteString("modes:\n")
	for _, m := range modulations {
		for gbps := m.gbpsPerSlot; gbps < 100+m.gbpsPerSlot; gbps += m.gbpsPerSlot {
			fmt.Fprintf(&file, "- {gbps: %g, ghz: %g, reach-km: %g}\n", gbps, 12.5*float64(m.slots(gbps)), m.km)
		}
	}
	return parse(tb, file.String())
}

// nsfnetRequests draws a holding time again if it is twice the mean or more.
func nsfnetRequests(lab *labfile.Lab, seed uint64) func() request {
	t := traffic{nodes: lab.Nodes}
	for gbps := 25; gbps <= 100; gbps++ {
		order := service.NewOrder("", "")
		order.Signal.Rate, order.OneWay = gmpls.FromGbps(float64(gbps)), true
		t.services = append(t.services, Service{order: order})
	}
	next, random := t.poisson(nsfnetLoad, seed), rand.New(rand.NewPCG(seed, 3))
	return func() request {
		r := next()
		for r.stays >= 2 {
			r.stays = random.ExpFloat64()
		}
		return r
	}
}

// BenchmarkNSFNET gives the same requests to the lab's controllers, and to first
// fit over the five shortest routes. Each iteration has another seed.
func BenchmarkNSFNET(b *testing.B) {
	lab, seed, sums := nsfnet(b), uint64(0), map[string]float64{}
	measure := func(name string, c carrier) error {
		p := Point{Load: nsfnetLoad, Requests: 10_000}
		err := p.measure(c, nsfnetRequests(lab, seed), func() error { return nil })
		sums[name] += 100 * p.Blocking()
		return err
	}
	for b.Loop() {
		seed++
		if err := cmp.Or(
			withBench(lab, LeastBlocking, seed, func(ours *bench) error { return measure("%blocked", ours) }),
			measure("%first-fit-by-km", newFirstFit(lab, func(w way) float64 { return w.km })),
			measure("%first-fit-by-hops", newFirstFit(lab, func(w way) float64 { return 1e6*float64(len(w.fibres)) + w.km })),
		); err != nil {
			b.Fatal(err)
		}
	}
	for name, sum := range sums {
		b.ReportMetric(sum/float64(b.N), name)
	}
	b.ReportMetric(sums["%blocked"]/sums["%first-fit-by-hops"], "ratio")
}

// firstFit is the baseline: a model with no controllers.
type firstFit map[[2]*labfile.Node][]way

type way struct {
	fibres []*[nsfnetSlots]bool
	km     float64
}

func newFirstFit(lab *labfile.Lab, length func(way) float64) firstFit {
	f, fibres := firstFit{}, make([][2][nsfnetSlots]bool, len(lab.Links))
	var walk func([]*labfile.Node, way)
	walk = func(nodes []*labfile.Node, w way) {
		ends := [2]*labfile.Node{nodes[0], nodes[len(nodes)-1]}
		f[ends] = append(f[ends], w)
		for i, link := range lab.Links {
			if near := slices.Index(link.Ends[:], ends[1]); near >= 0 && !slices.Contains(nodes, link.Ends[1-near]) {
				walk(append(nodes, link.Ends[1-near]), way{append(slices.Clip(w.fibres), &fibres[i][near]), w.km + link.KM})
			}
		}
	}
	for _, node := range lab.Nodes {
		walk([]*labfile.Node{node}, way{})
	}
	for ends, ways := range f {
		slices.SortStableFunc(ways, func(a, b way) int { return cmp.Compare(length(a), length(b)) })
		f[ends] = ways[:min(len(ways), 5)]
	}
	return f
}

func (f firstFit) admit(r request) (release func() error, err error) {
	for _, w := range f[[2]*labfile.Node{r.from, r.to}] {
		m := modulations[slices.IndexFunc(modulations, func(m modulation) bool { return w.km <= m.km })]
		for low, high := 0, m.slots(r.order.Signal.Rate.Gbps()); high <= nsfnetSlots; low, high = low+1, high+1 {
			if !slices.ContainsFunc(w.fibres, func(used *[nsfnetSlots]bool) bool { return slices.Contains(used[low:high], true) }) {
				w.mark(low, high, true)
				return func() error { w.mark(low, high, false); return nil }, nil
			}
		}
	}
	return nil, nil
}

func (w way) mark(low, high int, used bool) {
	for _, fibre := range w.fibres {
		for slot := low; slot < high; slot++ {
			fibre[slot] = used
		}
	}
}
