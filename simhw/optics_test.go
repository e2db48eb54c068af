package simhw_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

func timeslots(port gmpls.Port, first, count int) gmpls.Endpoint {
	return gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Slots: gmpls.SlotRange(first, count)}}
}

func (b *bench) meters(node string, input gmpls.Endpoint) string {
	m, ok := b.Switch(node).Measure(input)
	return fmt.Sprintf("%v %.1f dBm, ratio %.0e, degraded %v", ok, m.DBm, m.ErrorRatio, b.Switch(node).Degraded(input))
}

func TestAddedLossFollowsTheSignalAndAddsUp(t *testing.T) {
	for _, supervisory := range []bool{true, false} {
		b := newBench(t, supervisory, "AB", "BC")
		b.attach("A", 1, "s", "")
		b.attach("C", 1, "", "s")
		b.add("A", xc(whole("c1"), on("AB", 0)))
		b.add("B", xc(on("AB", 0), on("BC", 0)))
		b.add("C", xc(on("BC", 0), whole("c1")))
		b.must(b.fibres["AB"].Degrade(simhw.AToB, 4))
		b.must(b.fibres["BC"].Degrade(simhw.AToB, 6))
		b.settle()
		expect(t, []string{b.meters("B", on("AB", 0)), b.meters("C", on("BC", 0)), b.meters("C", on("BC", 1))},
			"true -24.0 dBm, ratio 4e-12, degraded false", "true -30.0 dBm, ratio 1e-06, degraded true", "true -60.0 dBm, ratio 0e+00, degraded false")
		// A supervisory channel has crossed only the last fibre.
		expect(t, []bool{b.Switch("C").Degraded(whole("BC"))}, !supervisory)

		before, _ := b.Switch("C").Measure(on("BC", 0))
		b.queue.Advance(10 * time.Second)
		b.fibres["AB"].Repair(simhw.Both)
		b.fibres["BC"].Repair(simhw.Both)
		b.queue.Advance(time.Hour)
		if after, _ := b.Switch("C").Measure(on("BC", 0)); math.Abs(float64(after.Errors-before.Errors)-1e5) > 100 {
			t.Errorf("10 s at 1e-6 gave %d errors", after.Errors-before.Errors)
		}
		expect(t, []string{b.meters("C", on("BC", 0))}, "true -20.0 dBm, ratio 1e-15, degraded false")
		expect(t, b.Outages("s"))
	}
}

func TestAnImpossibleLossIsRefused(t *testing.T) {
	for _, loss := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		if newBench(t, true, "AB").fibres["AB"].Degrade(simhw.Both, simhw.Decibels(loss)) == nil {
			t.Errorf("%v dB was accepted", loss)
		}
	}
}

func TestAWrongTraceKeepsASwapFromTheClients(t *testing.T) {
	b := newBench(t, true)
	b.line = simhw.Line{Slots: 3}
	b.lay(true, "AB1", "AB2")
	for i, port := range []gmpls.Port{"AB1", "AB2"} {
		client := gmpls.ClientPort(i + 1)
		for _, ends := range []string{"AB", "BA"} {
			here, there := ends[:1]+string(port), ends[1:]+string(port)
			b.must(b.Switch(ends[:1]).SetTraces(port, simhw.Traces{Sent: here, Expected: there}))
			b.attach(ends[:1], client, simhw.SignalID(here), simhw.SignalID(there))
			b.add(ends[:1], xc(whole(client.Port()), timeslots(port, 1, 3)), xc(timeslots(port, 1, 3), whole(client.Port())))
		}
	}
	for _, want := range []string{"BAB2", "BAB1"} {
		b.settle()
		b.must(b.Swap(simhw.End{Switch: b.Switch("B"), Port: "AB1"}, simhw.End{Switch: b.Switch("B"), Port: "AB2"}))
		b.settle()
		_, received := b.Switch("A").Traces("AB1")
		expect(t, []string{received}, want)
		expect(t, []bool{b.Arrives("AAB1"), b.Arrives("BAB1")}, want == "BAB1", want == "BAB1")
	}
	expect(t, b.Violations())
}

func (b *bench) adapters(inner simhw.Line, nodes ...string) {
	for _, node := range nodes {
		_, err := b.Switch(node).AddAdapters(inner, 1)
		b.must(err)
	}
}

func TestLightAndItsFaultsPassThroughAdapters(t *testing.T) {
	b := newBench(t, false, "AB", "BC")
	b.adapters(simhw.Line{Slots: 8}, "A", "C", "C")
	b.attach("A", 1, "s", "")
	b.attach("C", 1, "", "s")
	b.attach("C", 2, "", "other")
	b.add("A", xc(whole("x1"), on("AB", 0)), xc(whole("c1"), timeslots("x1", 3, 2)))
	b.add("B", xc(on("AB", 0), on("BC", 0)))
	b.add("C", xc(timeslots("x1", 3, 2), whole("c1")), xc(on("BC", 0), whole("x1")), xc(timeslots("x2", 3, 2), whole("c2")))
	b.settle()
	expect(t, []bool{b.Arrives("s")}, true)

	alarms := b.alarms("C")
	b.fibres["BC"].Cut(simhw.AToB)
	b.queue.Advance(20 * ms)
	expect(t, (*alarms)[2:], "4ms x1: signal fail", fmt.Sprintf("4ms %v: signal fail", timeslots("x1", 3, 2)))
	b.fibres["BC"].Repair(simhw.AToB)
	b.must(b.fibres["AB"].Degrade(simhw.AToB, 12))
	b.settle()
	expect(t, b.Outages("s"), 20*ms)
	expect(t, []bool{b.Switch("C").Degraded(timeslots("x1", 3, 2))}, true)
	expect(t, b.Violations())

	b.add("C", xc(on("BC", 0), whole("x2")))
	b.settle()
	expect(t, []string{b.Violations()[0].Text}, `signal "s" reached port c2 of switch C, which expects "other"`)
	b.Switch("A").Reboot(ms)
	b.settle()
	expect(t, []bool{b.Arrives("s")}, false)
}

func TestAdaptersNestAndTakeOnlyTheLayerBelow(t *testing.T) {
	b := newBench(t, false)
	b.line = simhw.Line{}
	b.lay(false, "AB")
	b.adapters(simhw.Line{Slots: 8}, "A", "B")
	b.adapters(grid, "A", "B")
	b.attach("A", 1, "s", "")
	b.attach("B", 1, "", "s")
	b.add("A", xc(whole("c1"), timeslots("x1", 1, 1)), xc(whole("x1"), on("x2", 5)), xc(whole("x2"), whole("AB")))
	b.add("B", xc(whole("AB"), whole("x2")), xc(on("x2", 5), whole("x1")), xc(timeslots("x1", 1, 1), whole("c1")))
	b.settle()
	expect(t, []bool{b.Arrives("s")}, true)
	for _, x := range xcs(xc(whole("x1"), whole("AB")), xc(whole("c2"), whole("x1")), xc(whole("x1"), whole("x2")), xc(whole("c2"), timeslots("x1", 9, 1))) {
		if b.Switch("A").Check(x) == nil {
			t.Errorf("%v was accepted", x)
		}
	}
	if _, err := b.Connect(simhw.FibreConfig{A: simhw.End{Switch: b.Switch("A"), Port: "x1"}, B: b.end("B", "free")}); err == nil {
		t.Error("an adapter took a fibre")
	}
}

func TestAnSTM1AdapterRidesAVC4AndNothingSmaller(t *testing.T) {
	b := newBench(t, false)
	b.line = simhw.Line{Slots: 12}
	b.lay(false, "AB")
	b.adapters(simhw.Line{Slots: 3}, "A", "B")
	b.adapters(simhw.Line{Slots: 12}, "A")
	b.attach("A", 1, "s", "")
	b.attach("B", 1, "", "s")
	vc4, vc12 := timeslots("AB", 4, 3), timeslots("x1", 2, 1)
	vc12.Resource.Tributary = gmpls.Tributary{L: 1, M: 2}
	b.add("A", xc(whole("c1"), vc12), xc(whole("x1"), vc4))
	b.add("B", xc(vc4, whole("x1")), xc(vc12, whole("c1")))
	b.settle()
	expect(t, []bool{b.Arrives("s")}, true)
	b.fibres["AB"].Cut(simhw.AToB)
	b.settle()
	expect(t, []bool{b.Arrives("s")}, false)
	expect(t, b.Violations())
	for _, x := range xcs(xc(whole("x1"), timeslots("AB", 1, 1)), xc(timeslots("AB", 1, 12), whole("x1")), xc(whole("x2"), vc4), xc(whole("x1"), timeslots("x1", 1, 3))) {
		if b.Switch("A").Check(x) == nil {
			t.Errorf("%v was accepted", x)
		}
	}
}
