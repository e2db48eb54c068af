package simhw_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/simhw"
)

func TestOutagesCountFromFirstArrivalOnceEnded(t *testing.T) {
	b := newBench(t, true, "AB")
	b.lightAB()
	fibre := b.fibres["AB"]
	fibre.Cut(simhw.Both)
	fibre.Repair(simhw.Both)
	b.settle()
	fibre.Cut(simhw.Both)
	b.queue.Advance(40 * ms)
	if b.Arrives("s") {
		t.Error("the signal crosses a cut")
	}
	expect(t, b.Outages("s"))
	fibre.Repair(simhw.Both)
	b.settle()
	expect(t, b.Outages("s"), 40*ms)
}

func TestAGapGoesOnWhileTheReceiverMoves(t *testing.T) {
	b := newBench(t, true, "AB")
	b.lightAB()
	b.Detach(b.Switch("B"), 1)
	b.queue.Advance(5 * ms)
	b.attach("B", 2, "", "s")
	b.add("B", xc(on("AB", 0), whole("c2")))
	b.settle()
	expect(t, b.Outages("s"), 5*ms+switchTime)
	expect(t, b.Violations())
}

func TestAForgottenSignalStartsAfresh(t *testing.T) {
	b := newBench(t, true, "AB")
	b.lightAB()
	blink := func() {
		b.fibres["AB"].Cut(simhw.Both)
		b.queue.Advance(20 * ms)
		b.fibres["AB"].Repair(simhw.Both)
		b.settle()
	}
	blink()
	b.Forget("s")
	blink()
	expect(t, b.Outages("s"))
	b.attach("B", 1, "", "s")
	blink()
	expect(t, b.Outages("s"), 20*ms)
	expect(t, b.Violations())
}

func TestAStrangersSignalIsAViolationHoweverBrief(t *testing.T) {
	b := newBench(t, true, "AB")
	b.lightAB()
	b.attach("B", 2, "", "other")
	stray := xcs(xc(on("AB", 0), whole("c2")), xc(on("AB", 0), whole("c3")))
	b.add("B", stray...)
	b.Switch("B").Apply(simhw.Batch{Remove: stray}, b.must)
	at := b.queue.Now().Add(switchTime)
	b.settle()
	b.attach("B", 1, "", "next")
	expect(t, b.Violations(),
		simhw.Violation{At: at, Switch: "B", Port: "c2", Text: `signal "s" reached port c2 of switch B, which expects "other"`},
		simhw.Violation{At: at, Switch: "B", Port: "c3", Text: `signal "s" reached port c3 of switch B, which expects no signal`},
		simhw.Violation{At: at, Switch: "B", Port: "c1", Text: `signal "s" reached port c1 of switch B, which expects "next"`})
}

func TestLightInFlightOutlivesItsSender(t *testing.T) {
	b := newBench(t, true, "AB")
	b.lightAB()
	b.Detach(b.Switch("A"), 1)
	b.queue.Advance(fibreDelay - time.Nanosecond)
	if !b.Arrives("s") {
		t.Error("darkness travelled faster than light")
	}
	b.queue.Advance(time.Nanosecond)
	if b.Arrives("s") {
		t.Error("the signal arrives with no sender")
	}
}

func TestWatchersHearOfEachLossAndReturn(t *testing.T) {
	b := newBench(t, true, "AB")
	heard := 0
	b.WatchReceivers(func() { heard++ })
	b.lightAB()
	b.fibres["AB"].Cut(simhw.Both)
	b.settle()
	if got := b.Switch("B").Client("c1"); heard != 2 || got.Expects != "s" {
		t.Errorf("heard of %d changes at the client %+v", heard, got)
	}
}
