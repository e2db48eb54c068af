package signaling_test

import (
	"encoding/binary"
	"errors"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// The commands, as the private object numbers them.
const (
	noCommand = iota
	lockout
	force
	manual
)

func policy(command byte, holdOff, waitToRestore time.Duration) []rsvp.Object {
	fields := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, uint64(holdOff)), uint64(waitToRestore))
	return private(2, string(append(fields, command, byte(min(waitToRestore, 1)))))
}

// pair returns the tail-end of a lit 1+1 pair from far, working through west.
func pair(t *testing.T, scheme rsvp.RecoveryType, firstID rsvp.LSPID) (b *bench, working, protecting *rsvp.Path) {
	b, working, protecting = newBench(t), oneWay(west, here, 1, 0), oneWay(north, here, 1, 1)
	for i, path := range []*rsvp.Path{working, protecting} {
		path.Session.Extended, path.Sender = far, rsvp.Sender{Node: far, LSP: firstID + rsvp.LSPID(i)}
		path.Protection = &rsvp.Protection{LSP: scheme, Protecting: i == 1}
		b.receive(path.Hop.Node, path)
		b.light(path.Hop.Node, i, gmpls.SignalOK)
	}
	b.wantConnected(onWorking)
	return b, working, protecting
}

const onWorking, onProtecting = "west>c1 0", "north>c1 1"

// RFC 4427 §4.13.
func TestCommandsAndSignalFailKeepTheirRanks(t *testing.T) {
	for name, c := range map[string]struct {
		command             byte
		working, protecting gmpls.Condition
		want                string
	}{
		"signal fail":              {noCommand, gmpls.SignalFail, gmpls.SignalOK, onProtecting},
		"lockout over signal fail": {lockout, gmpls.SignalFail, gmpls.SignalOK, onWorking},
		"force over signal fail":   {force, gmpls.SignalOK, gmpls.SignalFail, onProtecting},
		"signal fail over manual":  {manual, gmpls.SignalOK, gmpls.SignalFail, onWorking},
		"manual":                   {manual, gmpls.SignalOK, gmpls.SignalOK, onProtecting},
		"an unknown command":       {99, gmpls.SignalOK, gmpls.SignalOK, onWorking},
	} {
		t.Run(name, func(t *testing.T) {
			b, working, _ := pair(t, rsvp.RecoveryOnePlusOneUnidirectional, 1)
			working.Forward = policy(c.command, 0, 0)
			b.receive(west, working)
			b.light(west, 0, c.working)
			b.light(north, 1, c.protecting)
			b.wantConnected(c.want)
		})
	}
}

// RFC 4872 §13.
func TestLockoutBitKeepsTheSignalOffTheProtectingLSP(t *testing.T) {
	b, _, protecting := pair(t, rsvp.RecoveryOnePlusOneUnidirectional, 1)
	protecting.AdminStatus = rsvp.AdminLockout
	b.receive(north, protecting)
	b.light(west, 0, gmpls.SignalFail)
	b.wantConnected(onWorking)
	protecting.AdminStatus = 0
	b.receive(north, protecting)
	b.wantConnected(onProtecting)
}

// RFC 4872 §13.
func TestHeadEndAsksForItsLockoutToBeReflected(t *testing.T) {
	b, request := newBench(t), requestThrough(north)
	request.Protection, request.Settings.Command = gmpls.Protection{Scheme: gmpls.OnePlusOne, Protecting: true}, gmpls.Lockout
	b.engine.Setup(request)
	wantEqual(b, "status", wantOne[*rsvp.Path](b, north).AdminStatus, rsvp.AdminReflect|rsvp.AdminLockout)
}

// RFC 4427 §4.16, RFC 4872 §12.
func TestSelectorHoldsOffAndWaitsToRestore(t *testing.T) {
	b, working, _ := pair(t, rsvp.RecoveryOnePlusOneUnidirectional, 1)
	working.Forward = policy(noCommand, time.Second, time.Minute)
	b.receive(west, working)
	for _, step := range []struct {
		condition gmpls.Condition
		lasts     time.Duration
		want      string
	}{
		{gmpls.SignalFail, time.Second / 2, onWorking}, {gmpls.SignalOK, time.Second, onWorking},
		{gmpls.SignalFail, time.Second, onProtecting}, {gmpls.SignalOK, 59 * time.Second, onProtecting},
		{gmpls.SignalFail, 0, onProtecting}, {gmpls.SignalOK, 119 * time.Second, onProtecting}, {gmpls.SignalOK, time.Second, onWorking},
	} {
		b.light(west, 0, step.condition)
		b.queue.Advance(step.lasts)
		b.wantConnected(step.want)
	}
}

// RFC 4872 §6.2.
func TestBidirectionalPairSwitchesAtTheOtherEndsRequest(t *testing.T) {
	b, working, protecting := pair(t, rsvp.RecoveryOnePlusOneBidirectional, 1)
	b.receive(far, &rsvp.Notify{
		Error:    rsvp.ErrorSpec{Node: far, Cause: rsvp.LSPFailure},
		Sessions: []rsvp.NotifySession{{Session: working.Session, SenderDescriptor: senderOf(working)}},
	})
	b.wantConnected(onProtecting)
	b.light(north, 1, gmpls.SignalFail)
	request := latest[*rsvp.Notify](b, far)
	wantEqual(b, "cause", request.Error.Cause, rsvp.LSPFailure)
	wantEqual(b, "LSP", request.Sessions[0].Sender, protecting.Sender)
}

func TestProtectingLSPOutlivesAWorkingOneNumberedZero(t *testing.T) {
	b, working, protecting := pair(t, rsvp.RecoveryOnePlusOneUnidirectional, 0)
	b.receive(west, tearFor(working))
	b.wantConnected(onProtecting)
	b.receive(north, tearFor(protecting))
	b.wantIdle()
}

func TestSwitchoverThatTheSwitchRefusesLeavesTheServiceAsItWas(t *testing.T) {
	b, working, _ := pair(t, rsvp.RecoveryOnePlusOneUnidirectional, 1)
	b.broken, working.Forward = errors.New("busy"), policy(manual, 0, 0)
	b.receive(west, working)
	wantNone[*rsvp.PathErr](b, west)
	b.wantConnected(onWorking)
}
