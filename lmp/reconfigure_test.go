package lmp

import (
	"errors"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/lmp/wire"
)

// RFC 4204 §3.2.3.
func TestARemovedChannelIsReportedGoneOnce(t *testing.T) {
	for _, answered := range []bool{true, false} {
		w, a, _ := pair(t, 1, true)
		w.start()
		if err := a.RemoveChannel(20); err == nil {
			t.Fatal("a link lost its last channel")
		}
		if !answered {
			w.drop = dropAll
		}
		if err := errors.Join(a.RemoveLink(linkOf(101)), a.RemoveChannel(20)); err != nil {
			t.Fatal(err)
		}
		w.wait(10 * time.Second)
		if got := a.channels; len(got) != 2 || got[0].State != ChannelGoingDown || !got[1].Gone || len(a.neighbours) > 0 {
			t.Errorf("the host heard %+v, and %d neighbours are left", got, len(a.neighbours))
		}
	}
}

func TestADataLinkLeavesAndReturnsWhileTheOthersServe(t *testing.T) {
	forSeeds(t, func(t *testing.T, seed uint64) {
		w := newNetwork(t, 2, seed)
		w.connect(101, 201, 3, false)
		w.start()
		a := w.nodes[1]
		w.roughen()
		w.forbidFaults(102, 202)
		if err := a.Verify(linkOf(101)); err != nil {
			t.Fatal(err)
		}
		w.wait(time.Duration(w.random.IntN(300)) * time.Millisecond)
		if err := a.RemoveDataLink(102); err != nil {
			t.Fatal(err)
		}
		w.wait(20 * time.Second)
		w.wantUsable(101, 103, 201, 203)
		w.wantProblem(202, ProblemFault, "failed")
		if err := a.AddDataLink(linkOf(101), DataLinkConfig{ID: 102}); err != nil {
			t.Fatal(err)
		}
		w.wait(30 * time.Second)
		w.wantUsable()
	})
}

func TestARefusedLinkLeavesNothingBehind(t *testing.T) {
	w, a, _ := pair(t, 1, true)
	w.start()
	config := a.config.Links[0]
	config.ID, config.DataLinks = 7, []DataLinkConfig{{ID: 102}, {ID: 101}}
	if err := a.AddLink(config); err == nil {
		t.Error("two links have one data link")
	}
	if _, found := a.DataLink(102); found || len(a.Links()) != 1 {
		t.Errorf("something is left: %+v", a.Links())
	}
}

// RFC 4204 §7.
func TestANewDataLinkIgnoresAnOvertakenStatus(t *testing.T) {
	w, a, b := pair(t, 1, false)
	here, there := &a.config.Links[0], &b.config.Links[0]
	here.NoTest, here.Remote, here.DataLinks[0].Remote = true, there.ID, 201
	there.NoTest, there.Remote, there.DataLinks[0].Remote = true, here.ID, 101
	w.start()
	id := w.laterID()
	status := func(id wire.MessageID, s wire.Signal) {
		w.inject(20, wire.TypeChannelStatus, wire.LocalLinkID{ID: unnumbered(there.ID)}, id,
			wire.ChannelStatus{{Interface: wire.ID{Number: 201}, Transmit: true, Signal: s}})
	}
	status(id+1, wire.SignalOK)
	if err := errors.Join(a.RemoveLink(here.ID), a.AddLink(*here)); err != nil {
		t.Fatal(err)
	}
	w.settle()
	status(id, wire.SignalFail)
	w.wantUsable(101)
}
