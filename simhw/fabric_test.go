package simhw_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

func TestBatchesOverlapAndApplyInOrder(t *testing.T) {
	b := newBench(t, true, "AB")
	a, x := b.Switch("A"), xc(whole("c1"), on("AB", 0))
	var log []string
	a.Listen(simhw.Listener{CrossConnects: func(removed, added []gmpls.CrossConnect) {
		log = append(log, fmt.Sprintf("%v -%d +%d", b.queue.Elapsed(), len(removed), len(added)))
	}})
	b.add("A", x, x)
	b.queue.Advance(ms)
	b.add("A", x)
	a.Apply(simhw.Batch{Remove: xcs(x), Add: xcs(x)}, b.must)
	a.Apply(simhw.Batch{Remove: xcs(xc(whole("c2"), x.Out), xc(whole("nowhere"), x.Out))}, b.must)
	b.queue.Advance(ms)
	a.Apply(simhw.Batch{Remove: xcs(x)}, nil)

	b.queue.Advance(8*ms - 1)
	expect(t, a.Installed())
	b.queue.Advance(ms + 1)
	expect(t, a.Installed(), x)
	b.settle()
	expect(t, a.Installed())
	expect(t, log, "10ms -0 +1", "12ms -1 +0")
}

func TestARefusedBatchChangesNothing(t *testing.T) {
	held, old, fresh := xc(whole("c1"), on("AB", 0)), xc(on("BC", 1), whole("c1")), xc(whole("c2"), on("BC", 2))
	for _, c := range []struct {
		bad        gmpls.CrossConnect
		cause      string
		violations int
	}{
		{xc(whole("c3"), on("XY", 0)), `no port "XY"`, 0},
		{xc(whole("c9"), on("AB", 5)), "number of client ports is 8", 0},
		{xc(whole("c3"), on("AB", 96)), "outside port AB", 0},
		{xc(on("AB", -1), whole("c3")), "outside port AB", 0},
		{xc(whole("c3"), between("AB", lowEdge+raster/2, lowEdge+3*raster/2)), "off the 50 GHz raster", 0},
		{xc(whole("c3"), between("AB", lowEdge, lowEdge+3*raster/2)), "off the 50 GHz raster", 0},
		{xc(whole("c3"), whole("AB")), "needs a spectrum", 0},
		{xc(on("c3", 5), on("AB", 5)), "switched whole", 0},
		{xc(on("AB", 5), on("BC", 6)), "cannot change a wavelength", 0},
		{xc(whole("c3"), held.Out), "already fed from c1", 1},
		{xc(whole("c3"), fresh.Out), "already fed from c2", 1},
	} {
		t.Run(c.cause, func(t *testing.T) {
			b := newBench(t, true, "AB", "BC")
			b.add("B", held, old)
			var refusal error
			b.Switch("B").Apply(simhw.Batch{Remove: xcs(old), Add: xcs(fresh, c.bad)}, func(err error) { refusal = err })
			b.settle()
			if refusal == nil || !strings.Contains(refusal.Error(), c.cause) {
				t.Errorf("got %v", refusal)
			}
			if got := b.Violations(); len(got) != c.violations {
				t.Errorf("got violations %v, want %d", got, c.violations)
			}
			expect(t, b.Switch("B").Installed(), old, held)
		})
	}
}

func TestUnlimitedClients(t *testing.T) {
	b := newBench(t, true)
	s, err := b.AddSwitch(simhw.SwitchConfig{Name: "A", Clients: simhw.Unlimited})
	b.must(err)
	x := xc(whole("c1"), whole("c65535"))
	b.add("A", x)
	b.settle()
	expect(t, s.Installed(), x)
}

func TestBridgeAndRollLosesNothing(t *testing.T) {
	b := newBench(t, true, "AB", "AC", "CB")
	b.lightAB()
	b.add("A", xc(whole("c1"), on("AC", 7)))
	b.add("C", xc(on("AC", 7), on("CB", 7)))
	b.settle()
	b.Switch("B").Apply(simhw.Batch{Remove: xcs(xc(on("AB", 0), whole("c1"))), Add: xcs(xc(on("CB", 7), whole("c1")))}, b.must)
	b.settle()
	b.fibres["AB"].Cut(simhw.Both)
	b.settle()
	if !b.Arrives("s") {
		t.Error("the signal did not move")
	}
	expect(t, b.Outages("s"))
	expect(t, b.Violations())
}
