package crossconnect_test

import (
	"testing"
	"time"
)

func TestDriftIsMendedAndToldUntilAReadingShowsNone(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.converge()
	clear(b.installed)
	b.resync()
	b.converge()
	b.wantInstalled(cross("west", "east", 0))
	b.want(b.trouble.Drift != nil, "the drift is told")
	b.resync()
	b.want(b.trouble.Drift == nil, "a sound reading ends that")
}

func TestRefusedSwitchoverIsRepeatedAndCostsNoFlow(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.converge()
	b.faulty = "east"
	b.connect(sibling, "north", "east", 0, 1)
	b.Monitor(sibling, true)
	b.converge()
	b.want(len(b.refused) == 0 && b.trouble.Refusal != nil, "the refusal is told, and no flow is given up")
	b.wantInstalled(cross("west", "east", 0))
	b.faulty = ""
	b.queue.Advance(5 * time.Second)
	b.converge()
	b.wantInstalled(cross("north", "east", 0))
	b.want(b.trouble.Refusal == nil, "the refusal has ended")
}

func TestSwitchThatCannotBridgeBreaksAndMakesInOneBatch(t *testing.T) {
	b := newBench(t)
	b.cannotBridge = true
	b.connect(first, "west", "east", 0, 0)
	b.converge()
	b.connect(sibling, "west", "north", 0, 1)
	b.run()
	b.want(len(b.pending) == 1 && len(b.pending[0].Remove) == 1 && len(b.pending[0].Add) == 1, "one batch moves the input")
	b.converge()
	b.wantInstalled(cross("west", "north", 0))
	b.Release(sibling)
	b.converge()
	b.wantInstalled(cross("west", "east", 0))
}
