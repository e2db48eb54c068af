package service_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
)

var cut = end(bern, rome)

func restorable(o *service.Order) { o.Restore = true }

// running returns a bench whose service is up through Bern.
func running(t *testing.T, adjust func(*service.Order)) (*bench, gmpls.LSPRequest) {
	b := newBench(t)
	b.add(adjust)
	working := b.wantSetup(bern)
	b.up(working)
	return b, working
}

// detoured returns a bench whose revertive service has been restored through Wien.
func detoured(t *testing.T) (b *bench, working, detour gmpls.LSPRequest) {
	b, working = running(t, func(o *service.Order) { o.Restore, o.Revertive, o.WaitToRestore = true, true, time.Minute })
	b.up(working, cut)
	detour = b.wantSetup(wien)
	b.up(detour)
	b.want(b.wantState(service.Up, "").Detoured, "the service is detoured")
	return b, working, detour
}

func TestUnrestorableServiceWaitsForTheRepair(t *testing.T) {
	b, working := running(t, nil)
	b.up(working, cut)
	b.queue.Advance(time.Hour)
	b.wantState(service.Down, "no light on Bern-Rome")
	b.up(working)
	b.wantState(service.Up, "")
	b.want(len(b.setups) == 0, "no other LSP was asked for")
}

// RFC 4872 §11.2, RFC 8131 §4.2.
func TestRestorationMakesBeforeItBreaks(t *testing.T) {
	b, working := running(t, restorable)
	b.up(working, cut)
	b.wantState(service.Down, "being restored")
	next := b.wantSetup(wien)
	b.want(next.ID.Tunnel == working.ID.Tunnel && next.ID != working.ID && next.Settings.Associated == working.ID.Instance, "it is a new LSP of the tunnel")
	b.want(next.FromPort == 3 && next.ToPort == 4 && next.Labels[0] == working.Labels[0], "it keeps the ports and the label")
	b.want(len(b.asked.Reusable) == 1, "routing may reuse what survives of the old route")
	b.up(next)
	b.wantDeleted()
	b.queue.Advance(time.Second) // The old route may have light again, so the new one's must arrive first.
	b.wantDeleted(working)
	b.want(b.wantState(service.Up, "").Route[0].To.Node == wien, "the new route is shown")
}

func TestFaultShorterThanTheHoldOffDoesNothing(t *testing.T) {
	b, working := running(t, func(o *service.Order) { o.Restore, o.HoldOff = true, time.Second })
	for range 2 {
		b.up(working)
		b.up(working, cut)
		b.queue.Advance(time.Second - 1)
		b.want(len(b.setups) == 0, "the hold-off starts afresh with each fault")
	}
	b.queue.Advance(1)
	b.wantSetup(wien)
}

func TestServiceThatCannotBeRestoredSaysWhy(t *testing.T) {
	b, working := running(t, restorable)
	b.transits = b.transits[:1]
	b.up(working, cut)
	b.wantState(service.Down, "no light on Bern-Rome; cannot restore: no route")
	b.up(working)
	b.wantState(service.Up, "")
	b.queue.Advance(time.Second)
	b.want(b.queue.Len() == 0, "the search has ended")
}

// RFC 4872 §12, RFC 8131 §4.3.
func TestNewFaultStartsALongerWaitToRestore(t *testing.T) {
	b, working, detour := detoured(t)
	for _, minutes := range []time.Duration{1, 2, 4, 8, 8} {
		b.up(working, cut)
		b.up(working)
		b.queue.Advance(minutes*time.Minute - 1)
		b.wantDeleted()
	}
	b.queue.Advance(1)
	b.wantDeleted(detour)
	b.gone(detour, nil)
	s := b.wantState(service.Up, "")
	b.want(!s.Detoured && s.Route[0].To.Node == bern, "the service is home")
}

func TestFailedDetourRevertsAtOnce(t *testing.T) {
	b, working, detour := detoured(t)
	b.up(working)
	b.up(detour, end(wien, rome))
	b.wantDeleted(detour)
	b.gone(detour, nil)
	b.wantState(service.Up, "")
}

func TestWorkingRouteThatFailsDuringReversionIsRestoredAgain(t *testing.T) {
	b, working, detour := detoured(t)
	b.up(working)
	b.queue.Advance(time.Minute)
	b.up(working, cut)
	b.gone(detour, nil)
	b.want(b.wantSetup(wien).ID != detour.ID, "a new detour is signalled")
}

func TestServiceThatTheNetworkRemovedIsSetUpAgain(t *testing.T) {
	b, working := running(t, nil)
	b.gone(working, &gmpls.Refusal{At: cut, Reason: "the switch refused"})
	b.wantState(service.Down, "at Bern: the switch refused")
	b.up(b.wantSetup(bern))
	b.wantState(service.Up, "")
}

func TestDeletionTakesEveryLSP(t *testing.T) {
	b, working, detour := detoured(t)
	b.want(b.engine.Delete("s1") == nil, "the service is deleted")
	b.wantDeleted(working, detour)
}
