package signaling_test

import (
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// segmented gives a Path a secondary explicit route through the nodes.
func segmented(path *rsvp.Path, through ...gmpls.NodeID) *rsvp.Path {
	protection := rsvp.ProtectionSubobject(rsvp.Protection{Protecting: true, LSP: rsvp.RecoveryOnePlusOneUnidirectional})
	path.SecondaryRoutes = append(path.SecondaryRoutes, slices.Insert(nodes(through...), 1, protection))
	return path
}

// detourOf is the Path, as north passes it on, of a detour from west to here.
func detourOf(working *rsvp.Path) *rsvp.Path {
	path := only(oneWay(north, here, 77, 0))
	path.Session.Extended, path.Sender.Node, path.UpstreamLabel = west, west, working.UpstreamLabel
	path.Protection = &rsvp.Protection{Protecting: true, LSP: rsvp.RecoveryOnePlusOneUnidirectional}
	path.Associations = []rsvp.Association{{Type: rsvp.AssociationRecovery, ID: uint16(working.Sender.LSP), Source: working.Sender.Node}}
	path.Forward = private(7, string(must(binary.Append(nil, binary.BigEndian, idOf(working)))))
	return path
}

// merging returns the merge node of a one-way LSP and its detour.
func merging(t *testing.T) (b *bench, working, detour *rsvp.Path) {
	b, working = newBench(t), segmented(oneWay(west, east, 1, 0), west, north, here)
	b.establish(working)
	detour = detourOf(working)
	b.receive(north, detour)
	wantOne[*rsvp.Resv](b, north)
	return b, working, detour
}

// branching returns a branch node, and the Path of its detour through north.
func branching(t *testing.T) (b *bench, working, detour *rsvp.Path) {
	b, working = newBench(t), segmented(twoWay(west, east, 1, 0), here, north, east)
	onward := b.pass(working)
	wantNone[*rsvp.Path](b, north)
	b.receive(east, resvFor(onward))
	return b, working, wantOne[*rsvp.Path](b, north)
}

// RFC 4873 §4.2, §4.2.4 and §5.3.
func TestBranchNodeBridgesOntoItsDetour(t *testing.T) {
	b, working, detour := branching(t)
	wantEqual(b, "ends", []gmpls.NodeID{detour.Sender.Node, detour.Session.Endpoint}, []gmpls.NodeID{here, east})
	wantEqual(b, "association", detour.Associations, []rsvp.Association{{Type: rsvp.AssociationRecovery, ID: 1, Source: west}})
	wantNone[*rsvp.Resv](b, west)
	b.wantConnected("west>east 0", "east>west 0")
	b.receive(north, resvFor(detour))
	wantEqual(b, "recorded detours", len(wantOne[*rsvp.Resv](b, west).Flows[0].SecondaryRecorded), 1)
	b.wantConnected("west>east 0", "west>north 0", "east>west 0")
	b.light(north, 0, gmpls.SignalOK)
	b.wantConnected("west>east 0", "west>north 0", "north>west 0")
	b.receive(west, tearFor(working))
	wantOne[*rsvp.PathTear](b, north)
	b.wantIdle()
}

func refusalByNorth(path *rsvp.Path) *rsvp.PathErr {
	return errorFor(path, rsvp.ErrorSpec{Node: north, Flags: rsvp.PathStateRemoved, Cause: rsvp.NoRoute})
}

// RFC 4873 §4.2.1.
func TestNewLSPNeedsItsDetour(t *testing.T) {
	b, _, detour := branching(t)
	b.receive(north, refusalByNorth(detour))
	b.wantRefusal(west, rsvp.SegmentProtectionFailed)
	b.wantIdle()
}

// RFC 4873 §4.2.1.
func TestLiveLSPOutlivesItsDetourAndTriesItAgain(t *testing.T) {
	b, _, detour := branching(t)
	b.receive(north, resvFor(detour))
	b.receive(north, refusalByNorth(detour))
	wantEqual(b, "recorded detours", len(latest[*rsvp.Resv](b, west).Flows[0].SecondaryRecorded), 0)
	b.wantConnected("west>east 0", "east>west 0")
	b.queue.Advance(30 * time.Second)
	wantOne[*rsvp.Path](b, north)
}

func TestDetourThatEndsWhereItBeginsIsRefused(t *testing.T) {
	b := newBench(t)
	b.receive(east, resvFor(b.pass(segmented(twoWay(west, east, 1, 0), here))))
	b.wantRefusal(west, rsvp.SegmentProtectionFailed)
	b.wantIdle()
}

func TestLSPWithADetourCannotBecomeSecondary(t *testing.T) {
	b, working, detour := branching(t)
	working.Protection, working.SecondaryRoutes = secondary(west, 1).Protection, nil
	b.receive(west, working)
	b.receive(north, resvFor(detour))
	wantOne[*rsvp.PathErr](b, west)
	b.wantConnected("west>east 0", "west>north 0", "east>west 0")
}

// RFC 4873 §2 and §4.2.4.
func TestMergeNodeSelectsAndDropsTheDetourWithItsLSP(t *testing.T) {
	b, working, _ := merging(t)
	b.light(west, 0, gmpls.SignalOK)
	b.light(north, 0, gmpls.SignalOK)
	b.wantConnected("west>east 0")
	b.light(west, 0, gmpls.SignalFail)
	b.wantConnected("north>east 0")
	b.receive(west, tearFor(working))
	b.wantRefusal(north, rsvp.SegmentProtectionFailed)
	b.wantIdle()
}

func TestDetourJoinsOnlyAnAnsweredLSPThatAskedForIt(t *testing.T) {
	for name, prepare := range map[string]func(*bench, *rsvp.Path){
		"absent":     func(*bench, *rsvp.Path) {},
		"unasked":    func(b *bench, working *rsvp.Path) { b.establish(working) },
		"unanswered": func(b *bench, working *rsvp.Path) { b.pass(segmented(working, west, north, here)) },
	} {
		t.Run(name, func(t *testing.T) {
			b, working := newBench(t), oneWay(west, east, 1, 0)
			prepare(b, working)
			b.receive(north, detourOf(working))
			b.wantRefusal(north, rsvp.SegmentProtectionFailed)
		})
	}
}

// RFC 4873 §3.2.1.
func TestDetourOfAnotherImplementationReachesNoClient(t *testing.T) {
	b, working := newBench(t), segmented(oneWay(west, east, 1, 0), west, north, here)
	working.Sender.Node = far
	b.establish(working)
	detour := detourOf(working)
	detour.Forward = nil
	b.receive(north, detour)
	b.wantRefusal(north, rsvp.SegmentProtectionFailed)
	b.wantConnected("west>east 0")
}

// RFC 4873 §3.2.1.
func TestDetourIsKnownByItsAssociationAlone(t *testing.T) {
	b, working := newBench(t), segmented(oneWay(west, east, 1, 0), west, north, here)
	detour := detourOf(working)
	working.Associations, detour.Forward = detour.Associations, nil
	b.establish(working)
	b.receive(north, detour)
	b.wantConnected("west>east 0")
}
