package signaling_test

import (
	"testing"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// secondary is the Path of a secondary LSP on channel 0 to east, whose working
// route has the links.
func secondary(from gmpls.NodeID, tunnel rsvp.TunnelID, primary ...gmpls.LinkEnd) *rsvp.Path {
	path := only(twoWay(from, east, tunnel, 0))
	path.Protection = &rsvp.Protection{Secondary: true, Protecting: true, LSP: rsvp.RecoverySharedMesh}
	path.NotifyRequests = []gmpls.NodeID{from}
	for _, link := range primary {
		path.Primary = append(path.Primary, rsvp.LinkSubobject(link))
	}
	return path
}

func activated(path *rsvp.Path) *rsvp.Path {
	active, protection := *path, *path.Protection
	protection.Secondary, active.Protection = false, &protection
	return &active
}

func extra(path *rsvp.Path) *rsvp.Path {
	path.Protection = &rsvp.Protection{Link: gmpls.ExtraTraffic | gmpls.Unprotected}
	return only(path)
}

// RFC 4872 §9.3 and §15.4.
func TestSecondaryLSPsShareOnlyIfTheyCannotFailTogether(t *testing.T) {
	atTail, inTransit := gmpls.LinkEnd{Node: east, Link: 1}, gmpls.LinkEnd{Node: far, Link: 1}
	for name, c := range map[string]struct {
		primary []gmpls.LinkEnd
		risk    string
		shares  bool
	}{
		"the tail-end alone": {[]gmpls.LinkEnd{{Node: east, Link: 2}}, "duct", true},
		"a link":             {[]gmpls.LinkEnd{atTail}, "duct", false},
		"a transit node":     {[]gmpls.LinkEnd{{Node: far, Link: 2}}, "duct", false},
		"a risk":             {[]gmpls.LinkEnd{{Node: east, Link: 2}}, "pole", false},
		"an unknown route":   {nil, "duct", false},
	} {
		t.Run(name, func(t *testing.T) {
			b, first, second := newBench(t), secondary(west, 1, inTransit, atTail), secondary(north, 1, c.primary...)
			first.Forward, second.Forward = private(5, "pole"), private(5, c.risk)
			b.establish(first)
			b.receive(north, second)
			wantEqual(b, "shared", len(drain[*rsvp.PathErr](b, north)) == 0, c.shares)
			b.wantConnected()
		})
	}
}

// RFC 4872 §15.4.
func TestWorkingRoutesGivenAsNodesShareTheLinkBetweenThem(t *testing.T) {
	b, first, second := newBench(t), secondary(west, 1), secondary(west, 2)
	first.Primary, second.Primary = nodes(west, east), nodes(west, east)
	b.establish(first)
	b.receive(west, second)
	b.wantRefusal(west, rsvp.UnacceptableLabel)
	second.Primary = nodes(west, north, east)
	b.establish(second)
}

// RFC 4872 §9.3, RFC 9270 §5.5.
func TestActivationTakesTheResourceAndTellsTheOthers(t *testing.T) {
	b, first, second := newBench(t), secondary(west, 1, beyond.From), secondary(north, 1, gmpls.LinkEnd{Node: north, Link: 1})
	b.establish(first)
	b.establish(second)
	b.establish(activated(first))
	b.wantConnected("west>east 0", "east>west 0")
	wantEqual(b, "cause", wantOne[*rsvp.Notify](b, north).Error.Cause, rsvp.SharedResourcesUnavailable)
	b.establish(first)
	b.wantConnected()
	wantEqual(b, "cause", wantOne[*rsvp.Notify](b, north).Error.Cause, rsvp.SharedResourcesAvailable)

	b.establish(activated(second))
	b.receive(west, activated(first))
	b.wantRefusal(west, rsvp.LSPAdmissionFailure)
	b.wantConnected("north>east 0", "east>north 0")
}

// RFC 9270 §5.4.
func TestHigherPriorityTakesAnActivatedResource(t *testing.T) {
	b := newBench(t)
	low, high := ranked(secondary(west, 1, beyond.From), 5, 5), ranked(secondary(north, 1, gmpls.LinkEnd{Node: north, Link: 1}), 2, 2)
	b.establish(low)
	b.establish(high)
	b.establish(activated(low))
	if cause := wantOne[*rsvp.Notify](b, north).Error.Cause; cause != rsvp.SharedResourcesAvailable {
		t.Errorf("the LSP that could preempt was told %v", cause)
	}
	b.establish(activated(high))
	b.wantRefusal(west, rsvp.FlowPreempted)
	b.wantConnected("north>east 0", "east>north 0")
}

// RFC 4872 §9.3 and §10.
func TestExtraTrafficLeavesBeforeTheActivationGoesOn(t *testing.T) {
	b, path := newBench(t), secondary(west, 1, beyond.From)
	b.establish(path)
	b.receive(north, twoWay(north, east, 1, 0))
	b.wantRefusal(north, rsvp.LabelAllocationFailure)
	b.establish(extra(twoWay(north, east, 2, 0)))
	b.inject(west, numbered(50), activated(path))
	b.wantRefusal(north, rsvp.FlowPreempted)
	b.queue.Advance(switchTime - 1)
	wantNone[*rsvp.Path](b, east)
	b.queue.Advance(moment)
	wantOne[*rsvp.Path](b, east)
	b.wantConnected("west>east 0", "east>west 0")
}

// RFC 4872 §9.3.
func TestHeadEndConnectsOnlyOnTheResvOfItsActivation(t *testing.T) {
	b, request := newBench(t), requestThrough(north)
	request.Protection = gmpls.Protection{Scheme: gmpls.SharedMesh, Protecting: true, Primary: []gmpls.Hop{beyond}}
	request.Settings.Secondary = true
	b.engine.Setup(request)
	path := wantOne[*rsvp.Path](b, north)
	resv := resvFor(path)
	resv.Protection = path.Protection
	b.receive(north, resv)
	b.engine.Modify(request.ID, gmpls.LSPSettings{})
	b.receive(north, resv)
	b.wantConnected()
	resv.Protection = wantOne[*rsvp.Path](b, north).Protection
	b.receive(north, resv)
	b.wantConnected("c1>north 0", "north>c1 0")
}

// RFC 4872 §14.1.
func TestActivatedLSPThatBecomesTheWorkingOneStaysLit(t *testing.T) {
	b, path := newBench(t), secondary(west, 1, beyond.From)
	b.establish(path)
	path = activated(path)
	b.establish(path)
	batches := b.batches
	path.Protection.Protecting = false
	b.pass(path)
	wantEqual(b, "batches", b.batches, batches)
}

// RFC 4872 §14.2.
func TestSecondaryLSPOfABridgedSchemeIsRefused(t *testing.T) {
	b, path := newBench(t), secondary(west, 1, beyond.From)
	path.Protection.LSP = rsvp.RecoveryOnePlusOneBidirectional
	b.receive(west, path)
	b.wantRefusal(west, rsvp.UnsupportedLSPProtection)
	b.wantIdle()
}
