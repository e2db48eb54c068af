package simhw_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

var (
	flexible = simhw.Line{Extent: grid.Extent, Reserved: []gmpls.Spectrum{{Low: lowEdge + 20*raster, High: lowEdge + 21*raster}}}
	stm4     = simhw.Line{Slots: 12}
)

// benchOf is a bench whose fibres all have the line.
func benchOf(tb testing.TB, line simhw.Line, fabric gmpls.Fabric, fibres ...string) *bench {
	tb.Helper()
	b := newBench(tb, true)
	b.line, b.fabric = line, fabric
	b.lay(true, fibres...)
	return b
}

func (b *bench) try(node string, batch simhw.Batch) (refusal error) {
	b.Switch(node).Apply(batch, func(err error) { refusal = err })
	b.settle()
	return refusal
}

func (b *bench) refuses(node, cause string, list ...gmpls.CrossConnect) {
	b.tb.Helper()
	if err := b.try(node, simhw.Batch{Add: list}); err == nil || !strings.Contains(err.Error(), cause) {
		b.tb.Errorf("for %v got %v, want a refusal that says %q", list, err, cause)
	}
}

// arrives checks, at rest, whether signal s does.
func (b *bench) arrives(want bool) {
	b.tb.Helper()
	if b.settle(); b.Arrives("s") != want {
		b.tb.Fatalf("the signal arrives: %t", !want)
	}
}

func (b *bench) violations() (texts []string) {
	for _, v := range b.Violations() {
		texts = append(texts, v.Text)
	}
	return texts
}

func band(port gmpls.Port, fromGHz, toGHz gmpls.Frequency) gmpls.Endpoint {
	return between(port, lowEdge+fromGHz*gmpls.GHz, lowEdge+toGHz*gmpls.GHz)
}

func slots(port gmpls.Port, container gmpls.SignalType, numbers ...int) gmpls.Endpoint {
	return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Slots: gmpls.SlotsOf(numbers...), Container: container}}
}

func vc4(port gmpls.Port, n int) gmpls.Endpoint { return slots(port, "vc-4", 3*n-2, 3*n-1, 3*n) }

func vc12(port gmpls.Port, l, m uint8) gmpls.Endpoint {
	end := slots(port, "vc-12", 1)
	end.Resource.Tributary = gmpls.Tributary{L: l, M: m}
	return end
}

func odu0(port gmpls.Port, slot int, number uint16) gmpls.Endpoint {
	end := slots(port, "odu0", slot)
	end.Resource.PortNumber = number
	return end
}

func member(port gmpls.Port, n int) gmpls.Endpoint { return slots(port, "", n) }

func TestEachTechnologyCarriesASignalAndReportsIt(t *testing.T) {
	for name, c := range map[string]struct {
		line          simhw.Line
		first, second gmpls.Endpoint
	}{
		"waveband":   {grid, band("AB", 50, 250), band("BC", 50, 250)},
		"flexi-grid": {flexible, band("AB", 25, 100), band("BC", 25, 100)},
		"high order": {stm4, vc4("AB", 1), vc4("BC", 3)},
		"low order":  {stm4, vc12("AB", 1, 3), vc12("BC", 7, 5)},
		"ODU":        {simhw.Line{Slots: 8}, odu0("AB", 2, 1), odu0("BC", 8, 4)},
	} {
		t.Run(name, func(t *testing.T) {
			b := benchOf(t, c.line, gmpls.Fabric{}, "AB", "BC")
			b.attach("A", 1, "s", "")
			b.attach("C", 1, "", "s")
			b.add("A", xc(whole("c1"), c.first))
			b.add("B", xc(c.first, c.second))
			b.add("C", xc(c.second, whole("c1")))
			b.arrives(true)
			expect(t, b.Switch("C").Lit(), whole("BC"), c.second)
			b.fibres["AB"].Cut(simhw.AToB)
			b.arrives(false)
			expect(t, b.Switch("C").Lit(), whole("BC"))
			expect(t, b.Violations())
		})
	}
}

func TestAWholeFibresSignalIsReportedApartFromItsPort(t *testing.T) {
	b, feed := benchOf(t, simhw.Line{}, gmpls.Fabric{}, "AB", "BC"), xc(whole("c1"), whole("AB"))
	b.attach("A", 1, "s", "")
	b.attach("C", 1, "", "s")
	b.add("A", feed)
	b.add("B", xc(whole("AB"), whole("BC")))
	b.add("C", xc(whole("BC"), whole("c1")))
	b.arrives(true)
	expect(t, b.Switch("C").Lit(), whole("BC"), gmpls.Endpoint{Port: "BC", Resource: gmpls.WholeFibre})
	b.refuses("A", "already fed", xc(whole("c2"), whole("AB")))
	b.refuses("A", "switched whole", xc(on("AB", 0), whole("c2")))
	b.must(b.try("A", simhw.Batch{Remove: xcs(feed)}))
	expect(t, b.Switch("C").Lit(), whole("BC"))
}

func TestWhatALineCannotCarryIsRefused(t *testing.T) {
	b := benchOf(t, flexible, gmpls.Fabric{}, "AB")
	b.must(b.Switch("A").AddLine("T", stm4))
	b.refuses("A", "reserved on port AB", xc(whole("c1"), band("AB", 975, 1025)))
	b.refuses("A", "different technologies", xc(vc4("T", 1), band("AB", 0, 50)))
	b.refuses("A", "slots 1 to 12, not 13-15", xc(whole("c1"), vc4("T", 5)))
	b.refuses("A", "needs slots", xc(whole("c1"), whole("T")))
	b.refuses("A", `cannot turn "vc-4" into "vc-12"`, xc(vc4("T", 2), vc12("T", 1, 3)))
	b.refuses("A", "number of a member", xc(slots("c1", "", 1, 2), vc4("T", 1)))
	expect(t, b.Violations())

	collisions := [][2]gmpls.Endpoint{
		{band("AB", 0, 75), band("AB", 50, 100)}, {vc4("T", 1), vc12("T", 2, 3)}, {vc12("T", 2, 3), vc12("T", 2, 6)},
		{odu0("T", 1, 1), odu0("T", 2, 1)}, {whole("c3"), member("c3", 1)},
	}
	for _, pair := range collisions {
		b.refuses("A", "collides with", xc(whole("c1"), pair[0]), xc(whole("c2"), pair[1]))
	}
	if got := b.violations(); len(got) != len(collisions) {
		t.Errorf("got violations %q", got)
	}
	b.must(b.try("A", simhw.Batch{Add: xcs(xc(whole("c1"), vc12("T", 2, 3)), xc(whole("c2"), vc12("T", 2, 4)))}))
}

func TestAnInputThatDoesNotMatchPassesGarbage(t *testing.T) {
	for name, c := range map[string]struct {
		line        simhw.Line
		sent, taken gmpls.Endpoint
	}{
		"too narrow":          {flexible, band("AB", 0, 75), band("AB", 0, 50)},
		"another container":   {stm4, vc4("AB", 1), vc12("AB", 1, 3)},
		"another port number": {stm4, odu0("AB", 1, 1), odu0("AB", 1, 2)},
	} {
		t.Run(name, func(t *testing.T) {
			b, onward := benchOf(t, c.line, gmpls.Fabric{}, "AB", "BC"), gmpls.Endpoint{Port: "BC", Resource: c.taken.Resource}
			b.attach("A", 1, "s", "")
			b.attach("C", 1, "", "s")
			b.add("A", xc(whole("c1"), c.sent))
			b.add("B", xc(c.taken, onward))
			b.add("C", xc(onward, whole("c1")))
			b.arrives(false)
			expect(t, b.Switch("B").Lit()[:2], whole("AB"), c.sent)
			expect(t, b.Switch("C").Lit(), whole("BC"))
			expect(t, b.violations(), `signal "s" reached port c1 of switch C as garbage: an input on its way overlaps it without matching it`)

			b.must(b.try("A", simhw.Batch{Remove: xcs(xc(whole("c1"), c.sent)), Add: xcs(xc(whole("c1"), c.taken))}))
			b.arrives(true)
		})
	}
}

func TestAConcatenationArrivesWithAllItsMembersInOrder(t *testing.T) {
	b := benchOf(t, stm4, gmpls.Fabric{}, "AB")
	b.attach("A", 1, "s", "")
	b.attach("B", 1, "", "s")
	drop := func(slot, n int) gmpls.CrossConnect { return xc(vc4("AB", slot), member("c1", n)) }
	b.add("A", xc(member("c1", 1), vc4("AB", 4)), xc(member("c1", 2), vc4("AB", 1)), xc(member("c1", 3), vc4("AB", 2)))
	b.add("B", drop(4, 1), drop(1, 2))
	b.arrives(false)
	b.add("B", drop(2, 3))
	b.arrives(true)
	expect(t, b.Outages("s"))
	expect(t, b.Violations())

	b.must(b.try("B", simhw.Batch{Remove: xcs(drop(1, 2), drop(2, 3)), Add: xcs(drop(1, 3), drop(2, 2))}))
	b.arrives(false)
	expect(t, b.violations(),
		`signal "s" reached port c1 of switch B with member 2 in the place of member 3`,
		`signal "s" reached port c1 of switch B with member 3 in the place of member 2`)
}

// RFC 7579 §2.1, §2.2.
func TestPortLimitsAndConverters(t *testing.T) {
	b := benchOf(t, grid, gmpls.Fabric{Converts: true, Limits: []gmpls.PortLimit{
		{Ports: []gmpls.Port{"c1"}, Reaches: []gmpls.Port{"AB"}},
		{Ports: []gmpls.Port{"c2"}, Passes: []gmpls.Spectrum{on("", 5).Resource.Spectrum}},
		{Ports: []gmpls.Port{"c3", "c4"}, Contending: true},
	}}, "AB", "BC")
	b.attach("A", 1, "s", "")
	b.attach("C", 2, "", "s")
	b.add("A", xc(whole("c1"), on("AB", 0)))
	b.add("B", xc(on("AB", 0), on("BC", 5)))
	b.add("C", xc(on("BC", 5), whole("c2")))
	b.arrives(true)
	b.refuses("B", "number of channels", xc(band("AB", 100, 200), on("BC", 9)))
	b.refuses("B", "do not reach each other", xc(on("BC", 1), whole("c1")))
	b.refuses("B", "filter of port c2", xc(whole("c2"), on("AB", 6)))

	held := xcs(xc(whole("c3"), on("AB", 7)), xc(on("AB", 7), whole("c3")))
	b.must(b.try("B", simhw.Batch{Add: held}))
	rivals := xcs(xc(whole("c4"), on("BC", 7)), xc(on("BC", 7), whole("c4")))
	b.refuses("B", "c3, which already adds", rivals[0])
	b.refuses("B", "c3, which already drops", rivals[1])
	b.must(b.try("B", simhw.Batch{Add: xcs(xc(whole("c3"), on("BC", 8)), xc(whole("c4"), on("BC", 9)))}))
	b.must(b.try("B", simhw.Batch{Remove: held, Add: rivals}))
}

func TestSwappedFibresTakeTheirLightAndTheirCutsAlong(t *testing.T) {
	b := newBench(t, true, "AB", "AB2")
	b.lightAB()
	b.fibres["AB2"].Cut(simhw.Both)
	b.must(b.Swap(simhw.End{Switch: b.Switch("B"), Port: "AB"}, simhw.End{Switch: b.Switch("B"), Port: "AB2"}))
	b.arrives(false)
	expect(t, b.Switch("B").Lit(), whole("AB2"), on("AB2", 0))

	b.add("B", xc(whole("c2"), on("AB2", 1)))
	b.attach("B", 2, "back", "")
	b.settle()
	expect(t, b.Switch("A").Lit(), whole("AB"), on("AB", 1))

	spare, heard := b.end("C", "spare"), ""
	b.must(b.Swap(simhw.End{Switch: b.Switch("B"), Port: "AB2"}, spare))
	b.Switch("C").Listen(simhw.Listener{Test: func(port gmpls.Port, message []byte) { heard = fmt.Sprintf("%s %s", port, message) }})
	b.Switch("A").SendTest("AB", []byte("hello"))
	b.settle()
	expect(t, b.Switch("A").Lit(), whole("AB"))
	expect(t, b.Switch("B").Lit())
	expect(t, b.Switch("C").Lit(), whole("spare"), on("spare", 0))
	expect(t, []string{heard}, "spare hello")
}

func TestASwapInterruptsTheSupervisoryChannel(t *testing.T) {
	b := newBench(t, true, "AB", "AB2")
	b.must(b.Swap(simhw.End{Switch: b.Switch("B"), Port: "AB"}, simhw.End{Switch: b.Switch("B"), Port: "AB2"}))
	b.queue.Advance(50 * time.Millisecond)
	expect(t, append(b.Switch("A").Lit(), b.Switch("B").Lit()...))
	b.settle()
	expect(t, b.Switch("A").Lit(), whole("AB"), whole("AB2"))
	expect(t, b.Switch("B").Lit(), whole("AB"), whole("AB2"))
}

func TestARefusingSwitchStillRemoves(t *testing.T) {
	b, old, fresh := newBench(t, true, "AB"), xc(whole("c1"), on("AB", 0)), xc(whole("c2"), on("AB", 1))
	b.lightAB()
	b.Switch("A").Refuse(true)
	b.refuses("A", "accepts no new", fresh)
	b.must(b.try("A", simhw.Batch{Add: xcs(old)}))
	b.must(b.try("A", simhw.Batch{Remove: xcs(old)}))
	b.Switch("A").Refuse(false)
	b.must(b.try("A", simhw.Batch{Add: xcs(fresh)}))
	expect(t, b.Switch("A").Installed(), fresh)
}

func TestASwitchWithoutPowerIsDarkAndSilentAndComesBackEmpty(t *testing.T) {
	b := newBench(t, true, "AB")
	b.lightAB()
	atA, atB := b.alarms("A"), b.alarms("B")
	never := func(error) { t.Error("a batch was answered") }
	b.Switch("B").Apply(simhw.Batch{Add: xcs(xc(whole("c2"), on("AB", 1)))}, never)
	b.Switch("B").PowerOff()
	b.Switch("B").Apply(simhw.Batch{}, never)
	b.queue.Advance(8 * ms)
	expect(t, b.Switch("B").Lit())
	b.Switch("B").PowerOn()
	b.arrives(false)
	expect(t, b.Switch("B").Installed())
	expect(t, *atA, "5ms AB: signal fail", "13ms AB: signal OK")
	expect(t, *atB, "11ms AB: signal OK", "11ms AB (191.35 THz / 50 GHz): signal OK")
	b.add("B", xc(on("AB", 0), whole("c1")))
	b.arrives(true)
}
