package crossconnect_test

import (
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
)

// slowDevice is a Merger and a Watcher.
type slowDevice struct {
	crossconnect.Driver
	busy    bool
	watched crossconnect.Watchlist
}

func (d *slowDevice) Busy() bool                        { return d.busy }
func (d *slowDevice) Watch(list crossconnect.Watchlist) { d.watched = list }

func newSlowBench(t *testing.T) (*bench, *slowDevice) {
	device := &slowDevice{}
	b := newUnreadBench(t, device)
	b.resync()
	return b, device
}

func TestWorkThatIsCancelledDuringACommitNeverReachesTheSwitch(t *testing.T) {
	b, device := newSlowBench(t)
	device.busy = true
	b.connect(first, "west", "east", 0, 0)
	b.connect(second, "west", "north", 1, 0)
	b.run()
	b.Release(first)
	b.run()
	device.busy = false
	b.Handle(crossconnect.Ready{})
	b.run()
	b.want(len(b.pending) == 1 && slices.Equal(b.pending[0].Add, []gmpls.CrossConnect{cross("west", "north", 1)}), "only the other is sent")
}

func TestAMergerGetsABatchForEachOutputButAnInputMovesInOne(t *testing.T) {
	b, _ := newSlowBench(t)
	b.cannotBridge = true
	b.connect(first, "west", "east", 0, 0)
	b.converge()
	b.connect(sibling, "west", "north", 0, 1)
	b.connect(second, "north", "east", 1, 0)
	b.run()
	b.want(len(b.pending) == 2 && len(b.pending[1].Remove) == 1 && len(b.pending[1].Add) == 1, "one batch moves the input, and one makes the other")
}

func TestAWatcherHearsOfEveryPortAndOfAnInputThatIsOnlyReserved(t *testing.T) {
	b, device := newSlowBench(t)
	b.want(b.reserve(first, "west", "east", 1) == nil, "the flow is reserved")
	b.run()
	b.want(slices.Equal(device.watched.Ports, []gmpls.Port{"east", "north", "west"}), "the line ports are watched")
	b.want(slices.Equal(device.watched.Channels, []gmpls.Spectrum{endpoint("west", 1).Resource.Spectrum}), "its channel is watched")
}

func TestAnUnmonitoredInputIsUnknownAndGoesByItsPortForLocalisation(t *testing.T) {
	b := newBench(t)
	b.connect(first, "west", "east", 0, 0)
	b.converge()
	for _, step := range []struct {
		port, unlisted gmpls.Condition
		sending        bool
	}{{gmpls.SignalOK, gmpls.SignalUnknown, true}, {gmpls.SignalUnknown, gmpls.SignalUnknown, false}, {gmpls.SignalFail, gmpls.SignalFail, false}} {
		b.changed = nil
		b.Handle(crossconnect.SignalChanged{Input: gmpls.Endpoint{Port: "west"}, Condition: step.port})
		b.Handle(crossconnect.SignalChanged{Input: gmpls.Endpoint{Port: "west", Resource: crossconnect.Unlisted}, Condition: step.unlisted})
		b.run()
		b.want(b.Signal(first) == step.unlisted && len(b.changed) == 1, "the flow hears of "+step.unlisted.String())
		b.want(b.Status("west").Unknown == (step.port == gmpls.SignalUnknown), "the port says whether it is unknown")
		b.want(b.Status("east").Sending == step.sending, "the output goes by the port")
	}
}
