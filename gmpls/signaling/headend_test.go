package signaling_test

import (
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/signaling"
)

// RFC 6383 §3, RFC 4003 §2.1, RFC 4872 §11.1.
func TestHeadEndConnectsItsClientLast(t *testing.T) {
	b := newBench(t)
	_, path := b.originate(east)
	wantEqual(b, "route", path.Explicit, rsvp.Route{rsvp.LinkSubobject(beyond.From), clientPort(far, 2)})
	wantEqual(b, "notify", path.NotifyRequests, []gmpls.NodeID{here})
	wantEqual(b, "recovery", path.Protection.LSP, rsvp.RecoveryFullRerouting)
	b.wantConnected()

	resv, recorded := resvFor(path), rsvp.LabelSubobject(label(0), false)
	resv.Flows[0].Recorded = rsvp.Route{rsvp.LinkSubobject(linkFrom(east)), recorded, rsvp.LinkSubobject(beyond.To), recorded, clientPort(far, 2)}
	b.receive(east, resv)
	report := b.wantReport(gmpls.LSPUp)
	wantEqual(b, "labels", []gmpls.Label{report.Route[0].Label, report.Route[1].Label}, []gmpls.Label{labels[0], labels[0]})
	wantEqual(b, "ports", []gmpls.ClientPort{report.FromPort, report.ToPort}, []gmpls.ClientPort{1, 2})
	b.wantConnected("c1>east 0", "east>c1 0")
}

// RFC 4920 §6.3, RFC 3473 §4.1 and §4.4.
func TestHeadEndLearnsWhereAndWhyItWasRefused(t *testing.T) {
	for _, flags := range []rsvp.ErrorFlags{0, rsvp.PathStateRemoved} {
		b := newBench(t)
		_, path := b.originate(east)
		message := errorFor(path, rsvp.ErrorSpec{Node: east, Flags: flags, Cause: rsvp.BadLabelSet, Interface: beyond.From, Text: "no\x1b[2J"})
		message.Acceptable = rsvp.LabelSets{rsvp.NewLabelSet(rsvp.IncludeRange, labels[1], labels[2])}
		b.receive(east, message)
		wantEqual(b, "refusal", *b.wantReport(gmpls.LSPGone).Refusal,
			gmpls.Refusal{At: beyond.From, Cause: gmpls.CauseLabel, Acceptable: labels[1:3], Reason: "no\ufffd[2J"})
		wantEqual(b, "a PathTear follows", len(drain[*rsvp.PathTear](b, east)) == 1, flags == 0)
		b.wantIdle()
	}
}

func TestUnansweredSetupIsGivenUp(t *testing.T) {
	b := newBench(t)
	b.originate(east)
	b.queue.Advance(30 * time.Second)
	wantEqual(b, "cause", b.wantReport(gmpls.LSPGone).Refusal.Cause, gmpls.CauseTransient)
	wantOne[*rsvp.PathTear](b, east)
	b.wantIdle()
}

// RFC 3473 §7.2.1 and §7.2.2.
func TestGracefulDeletionWaitsForTheReflectionButNotForEver(t *testing.T) {
	for _, reflected := range []bool{true, false} {
		b := newBench(t)
		id, path := b.originate(east)
		resv := resvFor(path)
		b.receive(east, resv)
		b.engine.Delete(id)
		b.queue.Advance(moment)
		wantEqual(b, "status", wantOne[*rsvp.Path](b, east).AdminStatus, rsvp.AdminReflect|rsvp.AdminDeleting)
		wantNone[*rsvp.PathTear](b, east)
		b.wantConnected("c1>east 0", "east>c1 0")
		if resv.AdminStatus = rsvp.AdminDeleting; reflected {
			b.receive(east, resv)
		} else {
			b.queue.Advance(30 * time.Second)
		}
		wantOne[*rsvp.PathTear](b, east)
		wantEqual(b, "refusal", b.wantReport(gmpls.LSPGone).Refusal, nil)
		b.wantIdle()
	}
}

// RFC 3473 §7.2.1.
func TestTailEndReflectsADeletionAndExpectsNoMoreLight(t *testing.T) {
	b, path := newBench(t), twoWay(west, here, 1, 0)
	b.receive(west, path)
	wantOne[*rsvp.Resv](b, west)
	wantEqual(b, "expecting before", b.hardware.Status("west").Expecting, true)
	path.AdminStatus = rsvp.AdminReflect | rsvp.AdminDeleting
	b.receive(west, path)
	wantEqual(b, "status", wantOne[*rsvp.Resv](b, west).AdminStatus, rsvp.AdminDeleting)
	wantEqual(b, "expecting after", b.hardware.Status("west").Expecting, false)
}

// RFC 3473 §7.2.1.
func TestHeadEndObeysADeletionByTheTailEnd(t *testing.T) {
	b := newBench(t)
	_, path := b.originate(east)
	resv := resvFor(path)
	b.receive(east, resv)
	resv.AdminStatus = rsvp.AdminReflect | rsvp.AdminDeleting
	b.receive(east, resv)
	wantOne[*rsvp.PathTear](b, east)
	b.wantWithdrawnBy(far)
	b.wantIdle()
}

// RFC 3473 §7.2.1.
func TestTransitExpectsNoLightOnceTheTailEndDeletes(t *testing.T) {
	b := newBench(t)
	resv := resvFor(b.establish(twoWay(west, east, 1, 0)))
	resv.AdminStatus = rsvp.AdminReflect | rsvp.AdminDeleting
	b.receive(east, resv)
	wantEqual(b, "status", wantOne[*rsvp.Resv](b, west).AdminStatus, resv.AdminStatus)
	wantEqual(b, "expecting", b.hardware.Status("west").Expecting, false)
}

// RFC 3473 §4.3.2, RFC 4872 §19.
func TestOneNotifyTellsOfEveryLSPThatAFaultHits(t *testing.T) {
	b := newBench(t)
	for _, path := range []*rsvp.Path{twoWay(west, east, 1, 0), twoWay(west, east, 2, 1), oneWay(west, east, 3, 2)} {
		path.NotifyRequests = []gmpls.NodeID{far}
		b.establish(path)
	}
	b.setLink(east, signaling.DataLinkState{InputFailed: true})
	notify := wantOne[*rsvp.Notify](b, far)
	wantEqual(b, "error", notify.Error, rsvp.ErrorSpec{Node: here, Cause: rsvp.LSPLocallyFailed, Interface: linkTo(east)})
	wantEqual(b, "LSPs that use the fibre", len(notify.Sessions), 2)
	b.setLink(east, signaling.DataLinkState{Usable: true})
	wantEqual(b, "cause", wantOne[*rsvp.Notify](b, far).Error.Cause, rsvp.LSPRecovered)
}

// RFC 3473 §4.2.2.
func TestFaultGoesByPathErrWhereNoNotifyWasAskedFor(t *testing.T) {
	b := newBench(t)
	b.establish(oneWay(west, east, 1, 0))
	b.setLink(east, signaling.DataLinkState{OutputFailed: true})
	wantEqual(b, "error", wantOne[*rsvp.PathErr](b, west).Error, rsvp.ErrorSpec{Node: here, Cause: rsvp.LSPLocallyFailed, Interface: linkTo(east)})
	b.wantConnected("west>east 0")
}

// RFC 3473 §4.3, RFC 2961 §4.5.
func TestHeadEndBelievesTheLatestNotifyFromItsRoute(t *testing.T) {
	b := newBench(t)
	_, path := b.originate(east)
	b.receive(east, resvFor(path))
	faultsAfter := func(at gmpls.LinkEnd, number uint32, cause rsvp.Cause) []gmpls.Fault {
		b.inject(at.Node, numbered(number), &rsvp.Notify{
			Error:    rsvp.ErrorSpec{Node: at.Node, Cause: cause, Interface: at},
			Sessions: []rsvp.NotifySession{{Session: path.Session, SenderDescriptor: senderOf(path)}},
		})
		return b.wantReport(gmpls.LSPUp).Faults
	}
	wantEqual(b, "off the route", faultsAfter(linkFrom(north), 1, rsvp.LSPLocallyFailed), nil)
	wantEqual(b, "failed", faultsAfter(beyond.To, 1, rsvp.LSPLocallyFailed), []gmpls.Fault{{At: beyond.To, Cuts: [2]bool{true, true}}})
	wantEqual(b, "recovered", faultsAfter(beyond.To, 3, rsvp.LSPRecovered), nil)
	wantEqual(b, "overtaken", faultsAfter(beyond.To, 2, rsvp.LSPLocallyFailed), nil)
}
