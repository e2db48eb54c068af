package crossconnect_test

import (
	"errors"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

func (b *bench) recover(f gmpls.Flow, in, out gmpls.Port, channel int) {
	b.Helper()
	if err := b.Recover(claim(f), at(in, channel), at(out, channel), traffic); err != nil {
		b.Fatal(err)
	}
	b.Connect(f, f, int(f.LSP.Instance))
}

// RFC 3473 §9.5.2.
func TestLeftoversAreTakenUntilRecoveredOrReleased(t *testing.T) {
	b := newBench(t, cross("west", "east", 0), cross("west", "c1", 1))
	b.want(errors.Is(b.reserve(second, "north", "east", 0), technology.ErrInUse), "a new flow cannot have a leftover")
	b.want(must(b.clientPort(2, 0)) == 2, "its client port is passed over")
	port, found := b.Installed(at("west", 1), gmpls.PortLabel{}, traffic)
	b.want(found && port == "c1", "its client port is found")
	b.recover(first, "west", "east", 0)
	b.resync()
	b.run()
	b.want(len(b.pending) == 0 && b.Settled(first), "nothing is sent, even after another reading")
	b.want(b.HasLeftovers("west") && !b.HasLeftovers("east"), "only the other is left over")
	b.ReleaseLeftovers()
	b.converge()
	b.wantInstalled(cross("west", "east", 0))
	b.Release(first)
	b.converge()
	b.want(b.Idle() && !b.HasLeftovers(""), "the switch is idle")
}

func TestSharedOutputStaysWithTheFlowThatIsYetToBeRecovered(t *testing.T) {
	b := newBench(t, cross("north", "c1", 1))
	b.recover(first, "west", "c1", 0)
	b.run()
	b.recover(sibling, "north", "c1", 1)
	b.ReleaseLeftovers()
	b.run()
	b.want(len(b.pending) == 0 && b.Feeds(sibling), "the switch is not touched")
}

func TestSharedOutputMovesOnceItsLeftoverIsReleased(t *testing.T) {
	b := newBench(t, cross("north", "c1", 1))
	b.recover(first, "west", "c1", 0)
	b.ReleaseLeftovers()
	b.converge()
	b.wantInstalled(cross("west", "c1", 0))
	b.wantFree("north", gmpls.Input, labels)
}
