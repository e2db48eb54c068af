package signaling_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
	"github.com/gmplsd/gmplsd/ted/route"
)

// router knows a way to far through each neighbour, in their order.
type router struct{}

func (router) Find(r route.Request) (route.Route, error) {
	for _, n := range neighbours {
		if r.To == far && !slices.Contains(r.AvoidNodes, n) {
			return route.Route{Hops: []gmpls.Hop{{From: linkTo(n), To: linkFrom(n)}, {From: gmpls.LinkEnd{Node: n, Link: 40}, To: beyond.To}}}, nil
		}
	}
	return route.Route{}, errors.New("no route")
}

func (router) FindDetour(route.Request, []gmpls.Hop, int, int) (gmpls.Detour, error) {
	return gmpls.Detour{}, errors.New("no detour")
}

// RFC 3209 §4.3.4.1, RFC 4874 §3.2.
func TestLooseHopIsExpandedOnwardAndRoundTheExclusions(t *testing.T) {
	b := site{router: router{}}.start(t)
	send := func(tunnel rsvp.TunnelID, excluded ...rsvp.Exclusion) {
		path := oneWay(west, far, tunnel, 0)
		path.Explicit, path.Excluded = rsvp.Route{rsvp.NodeSubobject(here), loosely(far)}, excluded
		b.receive(west, path)
	}
	send(1)
	wantEqual(b, "route", wantOne[*rsvp.Path](b, east).Explicit, rsvp.Route{rsvp.LinkSubobject(beyond.From), rsvp.NodeSubobject(far)})
	send(2, rsvp.NodeExclusion(east))
	wantEqual(b, "exclusions", wantOne[*rsvp.Path](b, north).Excluded, []rsvp.Exclusion{rsvp.NodeExclusion(east)})
	send(3, rsvp.NodeExclusion(east), rsvp.NodeExclusion(north))
	b.wantRefusal(west, rsvp.RouteBlockedByExclusion)
}

// RFC 4874 §3.2, RFC 3209 §4.7.4.
func TestStrictRouteIsHeldAgainstExclusionsAndColours(t *testing.T) {
	exclude := func(x rsvp.Exclusion) func(*rsvp.Path) {
		return func(p *rsvp.Path) { p.Excluded = []rsvp.Exclusion{x} }
	}
	colours := func(a rsvp.SessionAttribute) func(*rsvp.Path) { return func(p *rsvp.Path) { p.SessionAttribute = &a } }
	avoided := rsvp.SRLGExclusion(7)
	avoided.Avoid = true
	for name, c := range map[string]struct {
		adjust func(*rsvp.Path)
		want   rsvp.Cause
	}{
		"this node":    {exclude(rsvp.NodeExclusion(here)), rsvp.LocalNodeInExclusion},
		"near end":     {exclude(rsvp.LinkExclusion(linkTo(east))), rsvp.RouteBlockedByExclusion},
		"far end":      {exclude(rsvp.LinkExclusion(linkFrom(east))), rsvp.RouteBlockedByExclusion},
		"risk":         {exclude(rsvp.SRLGExclusion(7)), rsvp.RouteBlockedByExclusion},
		"only avoided": {exclude(avoided), 0},
		"exclude any":  {colours(rsvp.SessionAttribute{ExcludeAny: 6}), rsvp.NoRoute},
		"include all":  {colours(rsvp.SessionAttribute{IncludeAll: 3}), rsvp.NoRoute},
		"include any":  {colours(rsvp.SessionAttribute{IncludeAny: 3}), 0},
	} {
		t.Run(name, func(t *testing.T) {
			b, path := newBench(t), oneWay(west, east, 1, 0)
			b.engine.SetAttributes(linkTo(west).Link, signaling.Attributes{Colours: 3})
			b.engine.SetAttributes(linkTo(east).Link, signaling.Attributes{SRLGs: []gmpls.SRLG{7}, Colours: 2})
			if c.adjust(path); c.want == 0 {
				b.establish(path)
				return
			}
			b.receive(west, path)
			b.wantRefusal(west, c.want)
			b.wantIdle()
		})
	}
}

// RFC 8001 §5.1.
func TestRisksAreRecordedOnlyWhenAskedFor(t *testing.T) {
	b, risks := newBench(t), []gmpls.SRLG{7, 9}
	b.engine.SetAttributes(linkTo(east).Link, signaling.Attributes{SRLGs: risks})
	path := oneWay(west, east, 1, 1)
	path.Recorded = nodes(west)
	wantEqual(b, "unasked", len(b.pass(path).Recorded), 2)
	path.LSPAttributes.Flags = rsvp.SRLGCollection
	wantEqual(b, "asked", b.pass(path).Recorded[1].SRLGs(), risks)

	_, own := b.originate(east)
	resv := resvFor(own)
	resv.Flows[0].Recorded = append(nodes(east), rsvp.SRLGSubobjects([]gmpls.SRLG{9, 3}, false)...)
	b.receive(east, resv)
	wantEqual(b, "collected", b.wantReport(gmpls.LSPUp).SRLGs, []gmpls.SRLG{3, 7, 9})
}

// RFC 5817 §4.2, RFC 5710 §2.1.
func TestDrainedLinkAsksItsLSPsToLeaveAndTakesNoMore(t *testing.T) {
	for cause, node := range map[rsvp.Cause]bool{rsvp.LinkMaintenance: false, rsvp.NodeMaintenance: true} {
		b := newBench(t)
		b.establish(oneWay(west, east, 1, 0))
		b.engine.SetAttributes(linkTo(east).Link, signaling.Attributes{Drained: true, NodeDrained: node})
		wantEqual(b, "error", wantOne[*rsvp.PathErr](b, west).Error, rsvp.ErrorSpec{Node: here, Cause: cause, Interface: linkTo(east)})
		b.receive(west, oneWay(west, east, 2, 1))
		b.wantRefusal(west, rsvp.NoRoute)
		b.wantConnected("west>east 0")
	}
}

// RFC 5710 §2.3.
func TestHeadEndHearsARequestToMove(t *testing.T) {
	for cause, want := range map[rsvp.Cause]gmpls.LinkEnd{rsvp.LinkMaintenance: beyond.From, rsvp.RerouteRequest: beyond.From, rsvp.NodeMaintenance: {Node: east}} {
		b := newBench(t)
		_, path := b.originate(east)
		b.receive(east, resvFor(path))
		b.receive(east, errorFor(path, rsvp.ErrorSpec{Node: east, Cause: cause, Interface: beyond.From}))
		wantEqual(b, "leave", b.wantReport(gmpls.LSPUp).Leave, []gmpls.LinkEnd{want})
	}
}

// RFC 3471 §8, RFC 3473 §7.2.
func TestAdministrativeStateSilencesAlarmsAndMovesNothing(t *testing.T) {
	b, path := newBench(t), twoWay(west, east, 1, 0)
	b.establish(path)
	batches := b.batches
	for _, path.AdminStatus = range []rsvp.AdminStatus{rsvp.AdminDown, 0, rsvp.AdminTesting} {
		wantEqual(b, "passed on", b.pass(path).AdminStatus, path.AdminStatus)
		wantEqual(b, "expecting", b.hardware.Status("east").Expecting, path.AdminStatus == 0)
	}
	wantEqual(b, "batches", b.batches, batches)
}

// RFC 3473 §7.2.1, §7.3 and §7.3.1.
func TestNodeAsksForADeletionAndThenMakesIt(t *testing.T) {
	for _, to := range []gmpls.NodeID{east, here} {
		b, path := newBench(t), twoWay(west, to, 1, 0)
		if to == here {
			b.receive(west, path)
		} else {
			b.establish(path)
		}
		wantEqual(b, "error", b.engine.RequestDeletion(idOf(path)), nil)
		b.queue.Advance(moment)
		if to == here {
			wantEqual(b, "Resv", latest[*rsvp.Resv](b, west).AdminStatus, rsvp.AdminReflect|rsvp.AdminDeleting)
		} else {
			wantEqual(b, "Notify", wantOne[*rsvp.Notify](b, west).Sessions[0].AdminStatus, rsvp.AdminDeleting)
		}
		wantEqual(b, "cross-connects meanwhile", len(b.installed), 2)
		b.queue.Advance(30 * time.Second)
		b.wantRefusal(west, rsvp.ServicePreempted)
		b.wantIdle()
	}
}

// RFC 3473 §7.3.
func TestHeadEndObeysADeletionOnlyFromItsRoute(t *testing.T) {
	b := newBench(t)
	_, path := b.originate(east)
	resv := resvFor(path)
	b.receive(east, resv)
	for _, asker := range []gmpls.NodeID{north, east} {
		wantNone[*rsvp.Path](b, east)
		b.receive(asker, &rsvp.Notify{
			Error:    rsvp.ErrorSpec{Node: asker},
			Sessions: []rsvp.NotifySession{{Session: path.Session, AdminStatus: rsvp.AdminDeleting, SenderDescriptor: senderOf(path)}},
		})
	}
	wantEqual(b, "status", wantOne[*rsvp.Path](b, east).AdminStatus, rsvp.AdminReflect|rsvp.AdminDeleting)
	resv.AdminStatus = rsvp.AdminDeleting
	b.receive(east, resv)
	b.wantWithdrawnBy(east)
	b.wantIdle()
}
