package signaling_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// RFC 3473 §2.5 and §2.6.1.
func TestLabelSetNarrowsAndABusySuggestionIsIgnored(t *testing.T) {
	b := newBench(t)
	b.establish(oneWay(north, east, 1, 1))
	path := oneWay(west, east, 1, 1)
	path.LabelSets = rsvp.Including(labels[1:])
	onward := b.establish(path)
	wantEqual(b, "label set", onward.LabelSets.Filter(labels), labels[2:])
	b.wantConnected("north>east 1", "west>east 2")
}

// RFC 3473 §2.5.
func TestMalformedSuggestionIsIgnored(t *testing.T) {
	b, path := newBench(t), oneWay(west, east, 1, 0)
	path.SuggestedLabel.Value = gmpls.LabelOf(5)
	b.establish(path)
	b.wantConnected("west>east 0")
}

// RFC 3471 §3.4.
func TestDownstreamOverridesTheSuggestion(t *testing.T) {
	b := newBench(t)
	resv := resvFor(b.pass(oneWay(west, east, 1, 0)))
	resv.Flows[0].Label = label(3)
	b.receive(east, resv)
	wantEqual(b, "label", wantOne[*rsvp.Resv](b, west).Flows[0].Label, label(3))
	b.wantConnected("west>east 3")
}

// RFC 3473 §2.3.1.
func TestLabelOutsideTheSetIsRefused(t *testing.T) {
	b, path := newBench(t), oneWay(west, east, 1, 0)
	path.LabelSets = rsvp.Including(labels[:2])
	resv := resvFor(b.pass(path))
	resv.Flows[0].Label = label(3)
	b.receive(east, resv)
	wantEqual(b, "ResvErr", wantOne[*rsvp.ResvErr](b, east).Error.Cause, rsvp.UnacceptableLabel)
	b.wantRefusal(west, rsvp.UnacceptableLabel)
	b.wantIdle()
}

// RFC 3473 §3.1 and §4.1.
func TestBusyUpstreamLabelIsRefusedWithTheAcceptableSet(t *testing.T) {
	for _, c := range []struct {
		holder *rsvp.Path
		busy   gmpls.NodeID
		want   rsvp.Cause
	}{{twoWay(west, north, 9, 0), west, rsvp.UnacceptableLabel}, {twoWay(north, east, 9, 0), east, rsvp.LabelAllocationFailure}} {
		b := newBench(t)
		b.establish(c.holder)
		b.receive(west, twoWay(west, east, 1, 0))
		refusal := b.wantRefusal(west, c.want)
		wantEqual(b, "acceptable", refusal.Acceptable.Filter(labels), labels[1:])
		wantEqual(b, "link", refusal.Error.Interface, linkTo(c.busy))
	}
}

// RFC 3471 §4.2, RFC 3473 §3.2.
func TestHigherNodeIDWinsAContention(t *testing.T) {
	b := newBench(t)
	_, ours := b.originate(west)
	b.receive(west, twoWay(west, here, 1, 0))
	b.wantRefusal(west, rsvp.LabelAllocationFailure)
	b.receive(west, resvFor(ours))
	b.wantReport(gmpls.LSPUp)

	b = newBench(t)
	b.originate(east)
	b.receive(east, twoWay(east, here, 1, 0))
	wantEqual(b, "the loser's cause", b.wantReport(gmpls.LSPGone).Refusal.Cause, gmpls.CauseLabel)
	wantEqual(b, "the winner's label", wantOne[*rsvp.Resv](b, east).Flows[0].Label, label(0))
}

// RFC 3471 §4.2.
func TestEstablishedLSPIsNotContended(t *testing.T) {
	b := newBench(t)
	b.establish(twoWay(west, east, 1, 0))
	b.receive(east, twoWay(east, north, 1, 0))
	b.wantRefusal(east, rsvp.UnacceptableLabel)
	b.wantConnected("west>east 0", "east>west 0")
}

// RFC 6383 §3.
func TestPathWaitsForALabelThatIsBeingReleased(t *testing.T) {
	b, old := newBench(t), twoWay(west, east, 1, 0)
	b.establish(old)
	b.inject(west, numbered(50), tearFor(old))
	next := twoWay(west, north, 2, 0)
	next.LabelSets = rsvp.Including(labels[:1])
	b.inject(west, numbered(51), next)
	b.queue.Advance(switchTime - 1)
	wantNone[*rsvp.Path](b, north)
	b.queue.Advance(moment)
	wantOne[*rsvp.Path](b, north)
	b.wantConnected("west>north 0", "north>west 0")
}

// RFC 4872 §11.2, RFC 8131 §4.2.
func TestRestorationReusesTheSurvivingLabel(t *testing.T) {
	b, working := newBench(t), twoWay(west, far, 1, 0)
	working.Explicit, working.SessionAttribute = nodes(here, east, far), &rsvp.SessionAttribute{Flags: rsvp.SharedExplicitDesired}
	working.Associations = []rsvp.Association{{Type: rsvp.AssociationRecovery, ID: 1, Source: west}}
	b.receive(west, working)
	b.receive(east, resvFor(wantOne[*rsvp.Path](b, east)))

	restoring := *working
	restoring.Sender.LSP, restoring.Explicit = 2, nodes(here, north, far)
	b.receive(west, &restoring)
	b.wantConnected("west>east 0", "east>west 0")
	b.receive(north, resvFor(wantOne[*rsvp.Path](b, north)))
	b.wantConnected("west>east 0", "west>north 0", "north>west 0")

	restoring.AdminStatus = rsvp.AdminReflect | rsvp.AdminDeleting
	b.receive(west, &restoring)
	b.wantConnected("west>east 0", "west>north 0", "east>west 0")
}

// The extended tunnel ID is normally zero (RFC 3209 §4.6.1.1), so strangers can
// have one session. Their signals differ, and must not share a wavelength.
func TestTwoHeadEndsOfOneSessionDoNotShare(t *testing.T) {
	b, first, second := newBench(t), twoWay(west, east, 1, 0), twoWay(north, east, 1, 0)
	first.Session.Extended, second.Session.Extended = 0, 0
	b.establish(first)
	b.receive(north, second)
	b.wantConnected("west>east 0", "east>west 0")
	b.wantRefusal(north, rsvp.LabelAllocationFailure)
}
