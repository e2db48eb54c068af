package signaling_test

import (
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// running returns a head-end whose LSP through east is up, and its Resv.
func running(t *testing.T) (*bench, *rsvp.Path, *rsvp.Resv) {
	b := newBench(t)
	_, path := b.originate(east)
	resv := resvFor(path)
	b.receive(east, resv)
	return b, path, resv
}

func (b *bench) wantFaults(want ...gmpls.Fault) {
	b.Helper()
	wantEqual(b, "faults", b.wantReport(gmpls.LSPUp).Faults, want)
}

func withLossOfSignal(resv *rsvp.Resv, at gmpls.LinkEnd) *rsvp.Resv {
	alarmed := *resv
	alarmed.Forward = []rsvp.Object{rsvp.AlarmObject(gmpls.Alarm{At: at, Interrupts: true, Text: "loss of signal"})}
	return &alarmed
}

// RFC 4783 §3.1.
func TestAnAlarmInTheResvIsAFaultOnceItHasLasted(t *testing.T) {
	b, _, resv := running(t)
	b.receive(east, withLossOfSignal(resv, linkFrom(east)))
	b.wantFaults()
	b.queue.Advance(time.Second)
	b.wantFaults(gmpls.Fault{At: linkFrom(east), Cuts: [2]bool{gmpls.Downstream: true}})
	b.receive(east, resv)
	b.wantFaults()
}

func TestANotifiedRepairOverrulesAnOlderAlarm(t *testing.T) {
	b, path, resv := running(t)
	b.receive(east, withLossOfSignal(resv, linkFrom(east)))
	b.queue.Advance(time.Minute)
	b.receive(east, &rsvp.Notify{
		Error:    rsvp.ErrorSpec{Node: east, Cause: rsvp.LSPRecovered, Interface: linkFrom(east)},
		Sessions: []rsvp.NotifySession{{Session: path.Session, SenderDescriptor: senderOf(path)}},
	})
	b.queue.Advance(time.Minute)
	b.wantFaults()
}

func TestAReceiverThatNeverHadLightIsNoFault(t *testing.T) {
	b, _, _ := running(t)
	b.queue.Advance(time.Minute)
	b.wantFaults()
	b.light(east, 0, gmpls.SignalOK)
	b.light(east, 0, gmpls.SignalUnknown)
	b.queue.Advance(time.Minute)
	b.wantFaults()
	b.light(east, 0, gmpls.SignalFail)
	b.queue.Advance(3 * time.Second)
	b.wantFaults(gmpls.Fault{Cuts: [2]bool{gmpls.Upstream: true}})
}

// Its neighbours do not say when their replays are complete.
func TestALitLeftoverOutlastsTheRecoveryPeriod(t *testing.T) {
	b := newBench(t)
	b.establish(twoWay(west, east, 1, 0))
	b = b.restart()
	b.light(west, 0, gmpls.SignalOK)
	b.idle(10 * time.Minute)
	b.wantConnected("west>east 0", "east>west 0")
	wantEqual(b, "recovering", b.engine.Recovering(), false)
	b.light(west, 0, gmpls.SignalFail)
	b.idle(5 * time.Second)
	b.wantIdle()
	if len(b.removals) != 2 || !strings.Contains(b.removals[0], "no LSP claimed it") {
		t.Errorf("the removals were told as %q", b.removals)
	}
}

func TestALeftoverGoesOnceBothNeighboursHaveReplayedAll(t *testing.T) {
	const underWay, delivered = "\x02", "\x04"
	b := newBench(t)
	b.establish(oneWay(west, east, 1, 0))
	b = b.restart()
	say := func(from gmpls.NodeID, flags string) {
		b.inject(from, rsvp.Envelope{}, &rsvp.Hello{Source: 1, Destination: b.instance, Extension: private(15, flags)[0]})
		b.queue.Advance(5 * time.Second)
	}
	say(east, delivered)
	for range 100 {
		say(west, underWay)
	}
	b.wantConnected("west>east 0")
	say(west, delivered)
	b.wantIdle()
}

// The new LSP has a lower ID than the one that it is to replace.
func TestAgeOutlastsTheWrappingOfLSPIDs(t *testing.T) {
	b, old, next := newBench(t), oneWay(west, here, 1, 0), oneWay(north, here, 1, 0)
	old.Sender.LSP = 32767
	next.Session, next.Sender, next.Forward = old.Session, rsvp.Sender{Node: old.Sender.Node, LSP: 2}, private(18, "\x00\x01")
	b.receive(west, old)
	b.receive(north, next)
	b.wantConnected("west>c1 0")
	b.receive(west, tearFor(old))
	b.wantConnected("north>c1 0")
}
