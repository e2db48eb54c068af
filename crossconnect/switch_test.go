package crossconnect_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

var first, second, sibling = flow(1, 1), flow(2, 1), flow(1, 2)

func TestOneInputMakesOneBatch(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.connect(second, "west", "north", 1, 0)
	b.connect(flow(3, 1), "west", "north", 2, 0)
	b.Release(flow(3, 1))
	b.run()
	b.want(len(b.pending) == 1 && !b.Settled(first), "one batch is sent, and nothing is settled yet")
	b.converge()
	b.wantInstalled(cross("west", "east", 0), cross("west", "north", 1))
	b.want(b.Settled(first) && slices.Contains(b.changed, first), "the host hears of the confirmation")
}

func TestFailedReservationChangesNothing(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.want(errors.Is(b.reserve(second, "north", "east", 0), technology.ErrInUse), "a taken output is in use")
	b.want(errors.Is(b.reserve(second, "north", "south", 0), technology.ErrLabel), "an unknown port is refused")
	b.wantFree("north", gmpls.Input, labels)
	b.want(slices.Equal(b.Holders(claim(second), at("east", 0), gmpls.Output, traffic), []gmpls.Flow{first}), "the holder is named")
	back := first
	back.Direction = gmpls.Upstream
	b.want(b.reserve(back, "north", "east", 0) != nil, "a tunnel's two directions do not share")
}

func TestLabelIsFreeOnlyOnceTheHardwareHasReleasedIt(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.converge()
	b.Release(first)
	b.wantFree("west", gmpls.Input, labels[1:])
	b.connect(second, "west", "north", 0, 0)
	b.run()
	b.want(!b.Cleared(second) && len(b.pending) == 1 && len(b.pending[0].Add) == 0, "the successor waits for the removal")
	b.Handle(b.execute())
	b.run()
	b.want(b.Cleared(second) && slices.Contains(b.changed, second), "the successor is told that it is cleared")
	b.converge()
	b.wantInstalled(cross("west", "north", 0))
}

func TestHighestRankFeedsASharedOutput(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "c1", 0, 1)
	b.connect(sibling, "north", "c1", 1, 0)
	b.converge()
	b.wantInstalled(cross("west", "c1", 0))
	b.want(b.Settled(sibling), "a flow that stands by is settled")
	b.Connect(sibling, sibling, 2)
	b.run()
	b.Handle(b.execute())
	b.wantInstalled(cross("north", "c1", 1))
	b.Release(sibling)
	b.converge()
	b.wantInstalled(cross("west", "c1", 0))
}

func TestSharedInputIsBridged(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.connect(sibling, "west", "north", 0, 0)
	b.converge()
	b.want(b.SharesInput(sibling), "the input is shared")
	b.wantInstalled(cross("west", "east", 0), cross("west", "north", 0))
	b.Release(first)
	b.converge()
	b.wantInstalled(cross("west", "north", 0))
	b.wantFree("west", gmpls.Input, labels[1:])
}

func TestRefusedBatchCostsOnlyTheFlowAtFault(t *testing.T) {
	b := newBench(t)
	b.faulty = "east"
	b.connect(first, "west", "east", 0, 0)
	b.connect(second, "west", "north", 1, 0)
	b.converge()
	b.wantInstalled(cross("west", "north", 1))
	b.want(slices.Equal(b.refused, []gmpls.Flow{first}), "only the flow at fault is refused")
}

func TestRefusedRemovalKeepsItsLabelAndIsTriedAgain(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.converge()
	b.faulty = "east"
	b.Release(first)
	b.converge()
	b.wantFree("east", gmpls.Output, labels[1:])
	b.faulty = ""
	b.queue.Advance(time.Minute)
	b.converge()
	b.wantInstalled()
	b.want(b.Idle(), "the switch is idle")
}

func TestResyncAdoptsWhatIsThereAndSendsTheRest(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.run()
	b.execute() // its answer is lost
	b.disconnect()
	b.connect(second, "west", "east", 1, 0)
	b.run()
	b.want(b.contact != nil && len(b.pending) == 0, "nothing is sent to a switch out of reach")
	b.resync()
	b.run()
	b.want(b.contact == nil && b.Settled(first), "what was applied is adopted")
	b.want(slices.Equal(b.pending[0].Add, []gmpls.CrossConnect{cross("west", "east", 1)}), "only the rest is sent")
}

func TestForeignCrossConnectIsLeftAloneAndCountsAsTaken(t *testing.T) {
	b := newBench(t)
	b.intrude(cross("c1", "east", 0))
	for range 2 {
		b.resync()
		b.converge()
		b.wantInstalled(cross("c1", "east", 0))
		b.wantFree("east", gmpls.Output, labels[1:])
		b.want(must(b.clientPort(1, 0)) == 2 && b.Idle(), "its client port is passed over, and we are idle")
	}
	clear(b.installed)
	b.foreign = nil
	b.resync()
	b.wantFree("east", gmpls.Output, labels)
}

func TestOutputThatAStrangerTookMeanwhileIsNotFedTwice(t *testing.T) {
	b := newBench(t)
	b.disconnect()
	b.connect(first, "west", "east", 0, 0)
	b.intrude(cross("north", "east", 0))
	b.resync()
	b.converge()
	b.wantInstalled(cross("north", "east", 0))
	b.want(slices.Contains(b.refused, first), "the flow is refused")
}

func TestClientPorts(t *testing.T) {
	b := newBench(t)
	b.connect(first, "c1", "east", 0, 0)
	b.converge()
	_, taken := b.clientPort(2, 1)
	_, absent := b.clientPort(2, 3)
	b.want(taken != nil && absent != nil, "a taken port and an absent one are refused")
	b.want(b.reserve(second, "west", "c1", 0) != nil, "a one-way flow holds both sides of its port")
	b.want(must(b.clientPort(1, 1)) == 1, "a tunnel may have its own port again")
	b.Release(first)
	b.want(must(b.clientPort(2, 0)) == 2, "a free port comes before one that is being released")
	b.connect(second, "c2", "east", 1, 0)
	b.connect(flow(3, 1), "west", must(b.clientPort(3, 0)).Port(), 2, 0)
	b.want(!b.Cleared(flow(3, 1)), "the port's next user waits for its release")
	_, full := b.clientPort(4, 0)
	b.want(full != nil, "a full switch has no port")
}

func TestStatusFollowsTheLight(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.converge()
	b.Monitor(first, true)
	for _, condition := range []gmpls.Condition{gmpls.SignalOK, gmpls.SignalFail} {
		b.Handle(crossconnect.SignalChanged{Input: gmpls.Endpoint{Port: "west"}, Condition: condition})
		b.Handle(crossconnect.SignalChanged{Input: endpoint("west", 0), Condition: condition})
		lit := condition == gmpls.SignalOK
		b.want(b.Status("west") == crossconnect.PortStatus{Allocated: true, Expecting: true, Receiving: lit}, "the input follows "+condition.String())
		b.want(b.Status("east") == crossconnect.PortStatus{Allocated: true, Sending: lit}, "the output follows "+condition.String())
	}
}
