package signaling_test

import (
	"maps"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// replayed is a Path as a neighbour sends it to a node that has restarted.
func replayed(path *rsvp.Path) *rsvp.Path {
	again := *path
	again.RecoveryLabel, again.SuggestedLabel = path.SuggestedLabel, rsvp.Label{}
	return &again
}

// handedBack is the RecoveryPath for a Path that the engine sent.
func handedBack(path *rsvp.Path, by gmpls.NodeID) *rsvp.RecoveryPath {
	back := &rsvp.RecoveryPath{Path: *replayed(path)}
	back.Hop.Node = by
	return back
}

func (b *bench) wantUntouched() {
	b.Helper()
	b.idle(2 * time.Minute)
	if b.batches > 0 || b.engine.Recovering() {
		b.Errorf("the switch got %d batches, and has %v; recovering is %v", b.batches, b.installed, b.engine.Recovering())
	}
}

// RFC 3473 §9.5.2, RFC 5063 §4.5.2.2.
func TestTransitRestartsWithoutTouchingItsSwitch(t *testing.T) {
	for _, order := range []string{"P", "PR", "RP"} {
		t.Run(order, func(t *testing.T) {
			b, path := newBench(t), twoWay(west, east, 1, 2)
			onward := b.establish(path)
			b = b.restart()
			hello := wantOne[*rsvp.Hello](b, west)
			wantEqual(b, "recovery time", hello.Restart.Recovery, time.Minute)
			wantEqual(b, "capability", hello.Capability, rsvp.RecoveryPathDesired|rsvp.RecoveryPathTransmit)
			b.receive(east, resvFor(onward))
			wantNone[*rsvp.ResvErr](b, east)
			for _, message := range order {
				if message == 'P' {
					b.receive(west, replayed(path))
				} else {
					b.receive(east, handedBack(onward, east))
				}
			}
			wantEqual(b, "suggestion", latest[*rsvp.Path](b, east).SuggestedLabel, label(2))
			b.receive(east, resvFor(onward))
			wantEqual(b, "label", wantOne[*rsvp.Resv](b, west).Flows[0].Label, label(2))
			b.wantUntouched()
			b.receive(west, tearFor(path))
			b.wantIdle()
		})
	}
}

// converted returns a restarted node that had to convert an LSP from channel 0.
func converted(t *testing.T) (b *bench, path, onward *rsvp.Path) {
	b, blocker := site{fabric: gmpls.Fabric{Converts: true}}.start(t), oneWay(north, east, 9, 0)
	b.establish(blocker)
	path = only(oneWay(west, east, 1, 0))
	onward = b.establish(path)
	b.receive(north, tearFor(blocker))
	return b.restart(), path, onward
}

// RFC 5063 §4.5.2.2.
func TestOutgoingLabelIsRecoveredFromTheNextNodeAlone(t *testing.T) {
	b, path, onward := converted(t)
	b.receive(east, handedBack(onward, east))
	stray := handedBack(onward, north)
	stray.RecoveryLabel = label(3)
	b.receive(north, stray)
	b.receive(west, replayed(path))
	wantEqual(b, "suggestion", wantOne[*rsvp.Path](b, east).SuggestedLabel, onward.SuggestedLabel)
	b.receive(east, resvFor(onward))
	b.wantUntouched()
}

// RFC 3473 §9.5.2.
func TestOutgoingLabelIsRecoveredFromTheSwitch(t *testing.T) {
	b, path, onward := converted(t)
	b.receive(west, replayed(path))
	b.receive(east, handedBack(onward, east))
	wantEqual(b, "suggestion", latest[*rsvp.Path](b, east).SuggestedLabel, onward.SuggestedLabel)
}

// RFC 3473 §9.5.2.
func TestOutgoingTimeslotIsRecoveredFromTheSwitch(t *testing.T) {
	b, path := site{line: stm16}.start(t), timeslots("vc-4")
	path.SuggestedLabel = rsvp.Generalised(gmpls.LabelOf(5 << 16))
	b.establish(path)
	b = b.restart()
	b.establish(replayed(path))
	b.wantUntouched()
}

// RFC 3473 §9.5.2, RFC 4201 §2.3.
func TestRecoveredLSPKeepsItsComponent(t *testing.T) {
	b, blocker, path := site{bundled: true}.start(t), twoWay(north, east, 9, 0), twoWay(west, east, 1, 0)
	b.establish(blocker)
	b.establish(path)
	b.receive(north, tearFor(blocker))
	b = b.restart()
	wantEqual(b, "component", b.establish(replayed(path)).Hop.Interface.Link, secondComponent)
	b.wantUntouched()
}

func TestRecoveryPathThatLeadsBackIsNotFollowedForEver(t *testing.T) {
	b, path := newBench(t), oneWay(west, far, 1, 0)
	b.establish(oneWay(west, east, 1, 0))
	b = b.restart()
	path.Explicit = rsvp.Route{loosely(far)}
	back := handedBack(path, west)
	back.Hop.Interface = linkTo(west)
	b.receive(west, back)
	b.receive(west, replayed(path))
	b.wantRefusal(west, rsvp.BadLooseNode)
}

// RFC 3473 §9.5.2.
func TestTailEndRestartsOnItsOldClientPort(t *testing.T) {
	b, first, second := newBench(t), twoWay(west, here, 1, 0), twoWay(west, here, 2, 1)
	b.receive(west, first)
	b.receive(west, second)
	b = b.restart()
	b.receive(west, replayed(second))
	b.receive(west, replayed(first))
	wantEqual(b, "answers", len(drain[*rsvp.Resv](b, west)), 2)
	wantEqual(b, "ports", []gmpls.ClientPort{b.ends[0].Port, b.ends[1].Port}, []gmpls.ClientPort{2, 1})
	b.wantUntouched()
}

// A node that has lost its switch too may have given the port away since.
func TestReplayedPathDoesNotReachAnotherClient(t *testing.T) {
	b := newBench(t)
	request := requestThrough(north)
	request.Bidirectional = false
	b.engine.Setup(request)
	b.receive(north, resvFor(wantOne[*rsvp.Path](b, north)))
	for _, port := range []gmpls.ClientPort{1, 3} { // taken, and absent
		path := replayed(oneWay(west, here, rsvp.TunnelID(port), int(port)))
		path.Explicit = rsvp.Route{clientPort(here, port)}
		b.receive(west, path)
		b.wantConnected("c1>north 0")
		wantOne[*rsvp.PathErr](b, west)
	}
}

// RFC 5063 §4.5.2.2.
func TestHeadEndFindsItsLSPInARecoveryPath(t *testing.T) {
	b := newBench(t)
	id, path := b.originate(east)
	b.receive(east, resvFor(path))
	b = b.restart()
	b.receive(east, handedBack(path, east))
	if len(b.found) != 1 || b.found[0].ID != id || b.found[0].Name != "s1" || b.found[0].FromPort != 1 || len(b.found[0].Route) != 2 {
		t.Fatalf("found %+v", b.found)
	}
	b.engine.Setup(b.found[0])
	b.receive(east, resvFor(wantOne[*rsvp.Path](b, east)))
	b.wantReport(gmpls.LSPUp)
	b.wantUntouched()
}

// RFC 3473 §9.5.2, RFC 5063 §4.5.2.3.
func TestLeftoversGoOnlyOnceTheNeighboursHaveHadTheirTime(t *testing.T) {
	b := newBench(t)
	onward := b.establish(twoWay(west, east, 1, 0))
	b = b.restart()
	b.queue.Advance(10 * time.Minute)
	b.receive(east, handedBack(onward, east))
	b.receive(north, twoWay(north, east, 2, 0))
	b.wantRefusal(north, rsvp.LabelAllocationFailure)
	b.idle(55 * time.Second)
	b.wantConnected("west>east 0", "east>west 0")
	b.idle(10 * time.Second)
	wantOne[*rsvp.PathTear](b, east)
	b.wantIdle()
}

func TestDetourOfAnLSPThatNeverReturnsDoesNotProlongRecovery(t *testing.T) {
	b, working, detour := merging(t)
	b = b.restart()
	b.receive(north, replayed(detour))
	wantNone[*rsvp.PathErr](b, north)
	b.idle(2 * time.Minute)
	b.wantRefusal(north, rsvp.SegmentProtectionFailed)
	b.wantIdle()
	b.establish(working)
}

// RFC 3473 §9.5.2, RFC 4873 §2.
func TestMergeNodeRestartsOnTheDetourThatItHadSelected(t *testing.T) {
	b, working, detour := merging(t)
	b.light(north, 0, gmpls.SignalOK)
	b.wantConnected("north>east 0")
	before := maps.Clone(b.installed)
	b = b.restart()
	b.light(north, 0, gmpls.SignalOK)
	b.light(west, 0, gmpls.SignalOK)
	b.receive(north, replayed(detour))
	b.establish(replayed(working))
	wantOne[*rsvp.Resv](b, north)
	b.wantUntouched()
	wantEqual(b, "cross-connects", b.installed, before)
}

func (b *bench) neighbourRestarts(n gmpls.NodeID, capability rsvp.Capability) {
	b.inject(n, rsvp.Envelope{}, &rsvp.Hello{Source: 1, Restart: &rsvp.RestartCap{Restart: time.Minute}})
	b.outbox = nil
	b.inject(n, rsvp.Envelope{}, &rsvp.Hello{Source: 2, Restart: &rsvp.RestartCap{Restart: time.Minute, Recovery: 10 * time.Second}, Capability: capability})
	b.queue.Advance(moment)
}

// RFC 3473 §9.5.3.
func TestRestartedNextNodeIsGivenItsLabel(t *testing.T) {
	b := newBench(t)
	resv := resvFor(b.pass(oneWay(west, east, 1, 0)))
	resv.Flows[0].Label = label(3)
	b.receive(east, resv)
	b.neighbourRestarts(east, 0)
	wantEqual(b, "recovery label", wantOne[*rsvp.Path](b, east).RecoveryLabel, label(3))
	b.wantConnected("west>east 3")
}

// RFC 3473 §9.5.3, RFC 5063 §4.5.1.
func TestRestartedPreviousNodeGetsNoResvBeforeItsPath(t *testing.T) {
	for _, capability := range []rsvp.Capability{0, rsvp.RecoveryPathDesired} {
		b, path := newBench(t), twoWay(west, east, 1, 1)
		b.establish(path)
		b.neighbourRestarts(west, capability)
		if capability != 0 {
			back := wantOne[*rsvp.RecoveryPath](b, west)
			wantEqual(b, "handed back", []rsvp.Label{back.RecoveryLabel, back.UpstreamLabel}, []rsvp.Label{label(1), label(1)})
		}
		wantNone[*rsvp.RecoveryPath](b, west)
		wantNone[*rsvp.Resv](b, west)
		wantNone[*rsvp.Srefresh](b, west)
		b.inject(west, rsvp.Envelope{ID: &rsvp.MessageID{Epoch: epoch + 1, Number: 1}}, path)
		wantOne[*rsvp.Resv](b, west)
		wantNone[*rsvp.Path](b, east)
		b.wantConnected("west>east 1", "east>west 1")
	}
}

// RFC 5063 §4.5.2.3.
func TestLSPThatARestartedNodeForgotIsRemoved(t *testing.T) {
	b, path := newBench(t), twoWay(west, east, 1, 1)
	b.establish(path)
	b.neighbourRestarts(west, rsvp.RecoveryPathDesired)
	b.queue.Advance(10 * time.Second)
	wantOne[*rsvp.Resv](b, west)
	b.receive(west, resvErrFor(path, rsvp.ErrorSpec{Node: west, Cause: rsvp.NoPathInformation}))
	b.wantIdle()
}

func TestLateCopyOfTheFirstPathCostsNoLight(t *testing.T) {
	b, path := newBench(t), twoWay(west, east, 1, 0)
	b.establish(path)
	b = b.restart()
	b.receive(west, path)
	wantNone[*rsvp.PathErr](b, west)
	b.establish(replayed(path))
	b.wantUntouched()
}
