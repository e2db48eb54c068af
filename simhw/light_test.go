package simhw_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

func TestLightInALoopFades(t *testing.T) {
	b := newBench(t, false, "AB", "BC", "CA")
	feed := xc(whole("c1"), on("AB", 0))
	b.attach("A", 1, "s", "")
	b.add("A", feed)
	b.add("B", xc(on("AB", 0), on("BC", 0)))
	b.add("C", xc(on("BC", 0), on("CA", 0)))
	b.settle()
	// The ring closes on a signal with a gap in it, which would circle for ever.
	b.Switch("A").Apply(simhw.Batch{Remove: xcs(feed)}, b.must)
	b.queue.Advance(ms)
	b.add("A", xc(on("CA", 0), on("AB", 0)))
	b.settle()
	for _, node := range []string{"A", "B", "C"} {
		expect(t, b.Switch(node).Lit())
	}
}

func TestAPortOnAnotherGridSeesOnlyThatThereIsLight(t *testing.T) {
	b := newBench(t, false, "BC")
	a := b.end("A", "AB")
	b.attach("A", 1, "s", "")
	b.add("A", xc(whole("c1"), on("AB", 0)))
	b.settle()
	b.must(b.Switch("B").AddLine("AB", simhw.Line{Extent: grid.Extent, Raster: 2 * raster}))
	_, err := b.Connect(simhw.FibreConfig{A: a, B: simhw.End{Switch: b.Switch("B"), Port: "AB"}})
	b.must(err)
	b.settle()
	expect(t, b.Switch("B").Lit(), whole("AB"))
}

// After any history, the light at rest is what a walk back through the
// cross-connects and uncut fibres finds.
func TestLightAtRestFollowsFromTheCrossConnects(t *testing.T) {
	fibres := []string{"AB", "BC", "CA", "CD", "DA"}
	litInputs := 0
	for seed := range uint64(100) {
		random, b, cut := rand.New(rand.NewPCG(seed, 0)), newBench(t, false, fibres...), map[string]bool{}
		for _, node := range []string{"A", "B", "C", "D"} {
			b.attach(node, 1, simhw.SignalID(node), "")
		}
		for range 150 {
			b.disturb(random, fibres, cut)
			b.queue.Advance(time.Duration(random.IntN(4)) * ms / 2)
		}
		b.settle()
		for _, fibre := range fibres {
			for _, node := range []string{fibre[:1], fibre[1:]} {
				input := on(gmpls.Port(fibre), 0)
				got := slices.Contains(b.Switch(node).Lit(), input)
				if got != b.fed(node, input, cut, 2*len(fibres)) {
					t.Fatalf("seed %d: %v of %s is lit: %t", seed, input, node, got)
				}
				if got {
					litInputs++
				}
			}
		}
	}
	if litInputs < 100 {
		t.Errorf("only %d inputs were lit, which proves little", litInputs)
	}
}

// disturb cuts or repairs one direction of a fibre, or gives it a new source.
func (b *bench) disturb(random *rand.Rand, fibres []string, cut map[string]bool) {
	fibre, side := fibres[random.IntN(len(fibres))], random.IntN(2)
	from, direction := fibre[side:side+1], simhw.AToB<<side
	switch random.IntN(8) {
	case 0:
		b.fibres[fibre].Cut(direction)
		cut[from+fibre] = true
	case 1, 2, 3:
		b.fibres[fibre].Repair(direction)
		cut[from+fibre] = false
	default:
		out := on(gmpls.Port(fibre), 0)
		choices := xcs(xc(whole("c1"), out))
		for _, other := range fibres {
			if other[:1] == from || other[1:] == from {
				choices = append(choices, xc(on(gmpls.Port(other), 0), out))
			}
		}
		b.Switch(from).Apply(simhw.Batch{Remove: choices, Add: xcs(choices[random.IntN(len(choices))])}, b.must)
	}
}

func (b *bench) fed(node string, input gmpls.Endpoint, cut map[string]bool, hops int) bool {
	if input.Port == "c1" {
		return true
	}
	fibre := string(input.Port)
	far := fibre[:1]
	if far == node {
		far = fibre[1:]
	}
	for _, x := range b.Switch(far).Installed() {
		if x.Out == input && hops > 0 && !cut[far+fibre] {
			return b.fed(far, x.In, cut, hops-1)
		}
	}
	return false
}

// BenchmarkLightAChannel lights and darkens one channel over four fibres, with
// others lit beside it. Each adds only a check for overlap.
func BenchmarkLightAChannel(b *testing.B) {
	for _, others := range []int{0, 95} {
		b.Run(fmt.Sprint(others, " others"), func(b *testing.B) {
			p := newBench(b, true, "AB", "BC", "CD", "DE")
			p.attach("A", 1, "s", "")
			for c := range others + 1 {
				p.add("A", xc(whole("c1"), on("AB", c)))
				p.add("B", xc(on("AB", c), on("BC", c)))
				p.add("C", xc(on("BC", c), on("CD", c)))
				p.add("D", xc(on("CD", c), on("DE", c)))
			}
			feed := xcs(xc(whole("c1"), on("AB", 0)))
			for b.Loop() {
				p.Switch("A").Apply(simhw.Batch{Remove: feed}, nil)
				p.settle()
				p.Switch("A").Apply(simhw.Batch{Add: feed}, nil)
				p.settle()
			}
		})
	}
}
