package simhw_test

import (
	"fmt"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

func TestAOneWayCutDarkensEverythingDownstream(t *testing.T) {
	b := newBench(t, true, "AB", "BC")
	b.attach("A", 1, "s", "")
	b.add("A", xc(whole("c1"), on("AB", 0)))
	b.add("B", xc(on("AB", 0), on("BC", 0)))
	b.settle()
	expect(t, b.Switch("C").Lit(), whole("BC"), on("BC", 0))

	atA, atB, atC := b.alarms("A"), b.alarms("B"), b.alarms("C")
	b.fibres["AB"].Cut(simhw.AToB)
	b.queue.Advance(ms)
	b.fibres["AB"].Cut(simhw.AToB)
	b.queue.Advance(19 * ms)
	expect(t, b.Switch("B").Lit(), whole("BC"))
	b.fibres["AB"].Repair(simhw.Both)
	b.settle()

	expect(t, *atA)
	expect(t, *atB,
		"4ms AB: signal fail", "4ms AB (191.35 THz / 50 GHz): signal fail",
		"24ms AB: signal OK", "24ms AB (191.35 THz / 50 GHz): signal OK")
	expect(t, *atC, "6ms BC (191.35 THz / 50 GHz): signal fail", "26ms BC (191.35 THz / 50 GHz): signal OK")
}

func TestWithoutASupervisoryChannelOnlyServicesLightAPort(t *testing.T) {
	b := newBench(t, false, "AB")
	atB := b.alarms("B")
	b.fibres["AB"].Cut(simhw.Both)
	b.queue.Advance(10 * ms)
	b.fibres["AB"].Repair(simhw.Both)
	b.lightAB()
	expect(t, *atB, "25ms AB: signal OK", "25ms AB (191.35 THz / 50 GHz): signal OK")
	b.Detach(b.Switch("A"), 1)
	b.settle()
	expect(t, b.Switch("B").Lit())
}

func TestAShortGapIsAnOutageButNoAlarm(t *testing.T) {
	b := newBench(t, true, "AB")
	b.lightAB()
	atB := b.alarms("B")
	b.fibres["AB"].Cut(simhw.Both)
	b.queue.Advance(detectTime - 1)
	b.fibres["AB"].Repair(simhw.Both)
	b.settle()
	expect(t, *atB)
	expect(t, b.Outages("s"), detectTime-1)
}

func TestTestMessagesFollowTheFibre(t *testing.T) {
	b := newBench(t, true, "AB")
	var heard []string
	for _, node := range []string{"A", "B"} {
		b.Switch(node).Listen(simhw.Listener{Test: func(port gmpls.Port, message []byte) {
			heard = append(heard, fmt.Sprintf("%v %s %s %s", b.queue.Elapsed(), node, port, message))
		}})
	}
	b.Switch("A").SendTest("AB", []byte("past the middle"))
	b.queue.Advance(3 * ms / 2)
	b.Switch("A").SendTest("AB", []byte("short of the middle"))
	b.fibres["AB"].Cut(simhw.AToB)
	b.Switch("B").SendTest("AB", []byte("the other way"))
	b.Switch("B").SendTest("nowhere", []byte("lost"))
	b.queue.Advance(10 * ms)
	expect(t, heard, "2ms B AB past the middle", "3.5ms A AB the other way")
}
