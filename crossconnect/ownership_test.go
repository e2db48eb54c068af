package crossconnect_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
)

func TestAnUnprovenLeftoverIsAdoptedByAnLSPOrElseLeftAlone(t *testing.T) {
	claimed, unclaimed := cross("west", "east", 0), cross("west", "north", 1)
	b := newUnreadBench(t, nil, claimed, unclaimed)
	b.Handle(crossconnect.Synced{Installed: b.fabric(), Unproven: b.fabric()})
	b.want(b.HasLeftovers("east") && b.trouble.Ownership == nil, "both wait for their LSPs, with no alarm")
	b.recover(first, "west", "east", 0)
	b.run()
	b.want(len(b.pending) == 1 && slices.Equal(b.pending[0].Adopt, []gmpls.CrossConnect{claimed}) && b.Settled(first), "the driver hears of the adoption")
	b.ReleaseLeftovers()
	b.want(errors.Is(b.reserve(second, "west", "north", 1), technology.ErrInUse), "the other stays taken")
	b.Release(first)
	b.converge()
	b.wantInstalled(unclaimed)
	b.want(b.trouble.Ownership != nil, "it is reported")
	clear(b.installed)
	b.resync()
	b.want(b.trouble.Ownership == nil, "its removal by hand ends that")
}

func TestAnUnprovenCrossConnectThatAppearsLaterIsLeftAlone(t *testing.T) {
	b := newBench(t)
	b.installed[cross("west", "east", 0)] = true
	b.Handle(crossconnect.Synced{Installed: b.fabric(), Unproven: b.fabric()})
	b.converge()
	b.wantInstalled(cross("west", "east", 0))
	b.want(b.trouble.Ownership != nil, "it is reported")
}

func TestTheWrongSwitchIsReportedUntilTheRightOneIsRead(t *testing.T) {
	b := newUnreadBench(t, nil)
	b.Handle(crossconnect.Disconnected{Err: &crossconnect.WrongSwitchError{Owners: []string{"Bonn"}}})
	b.want(b.trouble.Ownership != nil, "it is reported")
	b.resync()
	b.want(b.trouble.Ownership == nil, "that has ended")
}

func TestAnUnmarkedCrossConnectAwaitsItsLSPAndIsNeverRemovedForWantOfOne(t *testing.T) {
	b := newUnreadBench(t, nil, cross("west", "east", 0), cross("c1", "c2", 0))
	b.Handle(crossconnect.Synced{Foreign: b.fabric(), Unmarked: b.fabric()})
	b.want(b.HasLeftovers("west") && !b.HasLeftovers("c1"), "the one on a line calls for a recovery period")
	b.ReleaseLeftovers()
	b.converge()
	b.wantInstalled(cross("west", "east", 0), cross("c1", "c2", 0))
	b.want(!b.HasLeftovers("") && b.trouble.Ownership == nil, "it is someone else's, which is no fault")
}
