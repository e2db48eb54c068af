package lmp

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// tangle has two bundles and a single link in parallel, none wired in order.
func tangle(tb testing.TB, seed uint64) *network {
	w := newNetwork(tb, 2, seed)
	w.connect(101, 221, 3, false)
	w.connect(111, 201, 2, false)
	w.connect(121, 211, 1, false)
	w.swap(221, 223)
	w.swap(201, 202)
	return w
}

func TestSection5TheMappingIsLearned(t *testing.T) {
	w := tangle(t, 1)
	w.start()
	w.wantUsable()
	want := DataLinkStatus{
		ID: 101, RemoteLink: linkOf(221), RemoteInterface: 223, Mapping: MappingTested,
		Transmit: DataLinkFree, Receive: DataLinkFree, Usable: true,
	}
	if l, _ := w.nodes[1].Link(linkOf(101)); l.State != LinkUp || l.Remote != linkOf(221) || l.DataLinks[0] != want {
		t.Errorf("got %+v", l)
	}
	if c := w.nodes[1].Counters(); c.Retransmissions != 0 || w.queue.Elapsed() > 20*time.Millisecond {
		t.Errorf("took %v: %+v", w.queue.Elapsed(), c)
	}
}

func TestSection5LossOfControlMessagesFailsNoTest(t *testing.T) {
	forSeeds(t, func(t *testing.T, seed uint64) {
		w := tangle(t, seed)
		w.roughen()
		w.forbidFaults()
		w.start()
		w.wait(30 * time.Second)
		w.wantUsable()
		w.swap(221, 222)
		w.swap(201, 202)
		w.verify(101)
		w.verify(111)
		w.wait(30 * time.Second)
		w.wantUsable()
		w.wait(3 * time.Minute)
	})
}

func TestSection5PeriodicTestsAreSilent(t *testing.T) {
	w, a, _ := pair(t, 2, false)
	w.delay = 50 * time.Millisecond
	w.start()
	sawTest := false
	for w.queue.Elapsed() < 10*time.Minute && w.queue.Step() {
		w.wantUsable()
		sawTest = sawTest || w.status(101).Transmit == DataLinkTest
	}
	w.wantNoChange()
	if n := a.Counters().Sent[wire.TypeBeginVerify]; n < 10 || n > 15 || !sawTest {
		t.Errorf("%d verifications in ten minutes; state Test seen: %v", n, sawTest)
	}
}

func TestSection5AllocationInMidTest(t *testing.T) {
	w, a, _ := pair(t, 1, false)
	w.start()
	w.forbidFaults()
	w.cut[101] = true // as a port does that turns transparent
	for w.status(101).Transmit != DataLinkTest {
		w.queue.Step()
	}
	a.SetAllocated(101, true)
	w.wait(5 * time.Second)
	tests := a.Counters().Sent[wire.TypeTest]
	w.wait(5 * time.Minute)
	w.wantUsable()
	if s := w.status(101); s.Transmit != DataLinkAllocated || a.Counters().Sent[wire.TypeTest] != tests {
		t.Errorf("an allocated data link should be left alone: %+v", s)
	}
}

func TestSection5ATestFindsACutAndItsRepair(t *testing.T) {
	for _, cut := range []port{102, 202} {
		w, a, b := pair(t, 3, false)
		w.start()
		w.forbidFaults(cut)
		w.cut[cut] = true
		w.verify(101)
		w.wantFaults(cut)
		w.wantUsable(101, 103, 201, 203)
		a.SetAllocated(102, true)
		b.SetAllocated(202, true)
		w.wait(time.Minute)
		w.wantFaults(cut)
		w.cut[cut] = false
		w.wait(11 * time.Second)
		w.wantUsable()
	}
}

func TestSection5AFibreCutFromTheStart(t *testing.T) {
	w, _, _ := pair(t, 2, false)
	w.cut[101] = true
	w.start()
	w.wantFaults(101)
	w.wantUsable(102, 202)
	w.cut[101] = false
	w.wait(11 * time.Second)
	w.wantUsable()
}

func TestSection5SwappedFibresAreFound(t *testing.T) {
	w := newNetwork(t, 2, 1)
	w.connect(101, 201, 1, false)
	w.connect(102, 202, 1, false)
	w.start()
	w.forbidFaults()
	w.swap(201, 202)
	w.verify(101)
	w.wantUsable()
	if got := w.nodes[1].Links()[0].Remote; got != linkOf(202) {
		t.Errorf("the remote link is %d", got)
	}
}

func TestMiswiringIsExplained(t *testing.T) {
	t.Run("against the configuration", func(t *testing.T) {
		w, a, _ := pair(t, 3, false)
		a.config.Links[0].DataLinks[0].Remote = 202
		w.start()
		w.wantProblem(101, ProblemMiswired, "meet interface 201 of link 1201, but are configured to meet interface 202")
		w.wantProblem(201, ProblemUncorrelated, "does not accept")
		w.wantUsable(102, 103, 202, 203)
		w.swap(201, 202)
		w.wait(11 * time.Second)
		w.wantUsable()
	})
	t.Run("half a pair", func(t *testing.T) {
		w, _, _ := pair(t, 2, false)
		w.fibres[101], w.fibres[102] = 202, 201
		w.start()
		w.wantProblem(101, ProblemMiswired, "outgoing fibre meets interface 202 of link 1201, but the incoming one interface 201")
	})
	t.Run("across bundles", func(t *testing.T) {
		w := tangle(t, 1)
		w.start()
		w.swap(221, 201)
		w.verify(101)
		w.wantProblem(103, ProblemMiswired, "the rest of the bundle meets link 1221")
		w.wantUsable(101, 102, 111, 121)
	})
	t.Run("wrong neighbour", func(t *testing.T) {
		w := newNetwork(t, 3, 1)
		w.connect(101, 201, 1, false)
		w.connect(102, 301, 1, false)
		w.start()
		w.swap(101, 102)
		w.verify(101)
		w.wantProblem(102, ProblemMiswired, "comes from 0.0.0.2, and should come from 0.0.0.3")
		w.wait(time.Minute)
		w.swap(101, 102)
		w.wait(25 * time.Second)
		w.wantUsable()
	})
}

func TestSection4AMismatchSaysWhatDiffers(t *testing.T) {
	w, a, b := pair(t, 1, true)
	b.config.Links[0].Encoding, b.config.Links[0].Bandwidth = gmpls.EncodingSDH, 5e9
	w.start()
	w.wantProblem(101, ProblemMismatch, "encoding is lambda here and SONET/SDH there; bandwidth is 10 Gbit/s here and 40 Gbit/s there")
	w.wantProblem(201, ProblemMismatch, "encoding is SONET/SDH here and lambda there")
	w.wait(time.Minute)
	w.wantNoChange()
	if l := a.Links()[0]; l.State != LinkInit {
		t.Errorf("got %+v", l)
	}
	b.config.Links[0].Encoding, b.config.Links[0].Bandwidth = gmpls.EncodingLambda, 1.25e9
	b.boot()
	w.settle()
	w.wantUsable()
}

func configureMapping(w *network) {
	for _, n := range w.nodes[1:] {
		l := &n.config.Links[0]
		l.NoTest, l.Remote = true, linkOf(w.fibres[l.DataLinks[0].ID])
		for i, d := range l.DataLinks {
			l.DataLinks[i].Remote = w.fibres[d.ID]
		}
	}
}

func TestSection4AConfiguredMapping(t *testing.T) {
	w, a, b := pair(t, 3, false)
	configureMapping(w)
	b.config.Links[0].DataLinks[2].Remote = 109
	w.start()
	w.wait(2 * time.Minute)
	w.wantUsable(101, 102, 201, 202)
	w.wantProblem(203, ProblemMismatch, "configured here to meet interface 109")
	if s := w.status(101); s.Mapping != MappingConfigured || a.Counters().Sent[wire.TypeBeginVerify] != 0 {
		t.Errorf("%+v, %v", s, a.Counters().Sent)
	}

	// With neither light nor tests, only the operator can clear a fault.
	a.SetSending(101, true)
	b.SetReceiving(201, LightLost)
	w.settle()
	a.SetSending(101, false)
	b.SetReceiving(201, LightUnknown)
	w.wait(time.Minute)
	w.wantFaults(101)
	w.verify(101)
	w.wantFaults()

	a.config.Links[0].NoTest = false
	a.boot()
	w.settle()
	w.wantProblem(101, ProblemMismatch, "Test messages are on here and off there")
}

func TestSection12Nacks(t *testing.T) {
	w, _, _ := pair(t, 1, false)
	w.start()
	id, link := w.laterID(), wire.LocalLinkID{ID: wire.ID{Number: 1201}}
	te := wire.TELink{Flags: 3, Local: link.ID, Remote: wire.ID{Number: 1101}}
	data := wire.DataLink{Local: wire.ID{Number: 201}, Remote: wire.ID{Number: 101}}
	unknown := func(class wire.Class) wire.Object { return wire.Unknown{Class: class, CType: 9} }
	for want, objects := range map[string][]wire.Object{
		"bad-transport":  {link, id, wire.BeginVerify{Transport: 1}},
		"unknown-c-type": {link, id, unknown(wire.ClassBeginVerify)},
		"bad-link-id":    {link, id, wire.RemoteLinkID{ID: wire.ID{Number: 5}}, wire.BeginVerify{}},
	} {
		wantText(t, w.inject(20, wire.TypeBeginVerify, objects...), "BeginVerifyNack", want)
	}
	for want, objects := range map[string][]wire.Object{
		"unknown-te-link":   {id, unknown(wire.ClassTELink), data},
		"unknown-data-link": {id, te, unknown(wire.ClassDataLink)},
		"bad-te-link":       {id, wire.TELink{}, data},
		"bad-data-link":     {id, te, wire.DataLink{}},
	} {
		wantText(t, w.inject(20, wire.TypeLinkSummary, objects...), "LinkSummaryNack", want)
	}
	if got := w.inject(20, wire.TypeLinkSummary, id-1, te, data); got != "" {
		t.Errorf("an overtaken LinkSummary was answered (§7): %s", got)
	}
}

func TestSection8Restart(t *testing.T) {
	for _, restarted := range []port{101, 201} {
		w, a, b := pair(t, 2, false)
		a.config.Channels = append(a.config.Channels, ChannelConfig{21, 2})
		b.config.Channels = append(b.config.Channels, ChannelConfig{11, 1})
		w.start()
		a.SetAllocated(101, true)
		b.SetAllocated(201, true)
		w.cut[101], w.cut[201] = true, true // the ports pass no Test messages now
		w.wait(time.Second)
		w.forbidFaults()
		began := w.queue.Elapsed()
		w.at(restarted).boot()
		w.settle()
		w.wantUsable()
		if s := w.status(restarted); s.Mapping != MappingInherited || w.queue.Elapsed()-began > 20*time.Millisecond {
			t.Errorf("after %v: %+v", w.queue.Elapsed()-began, s)
		}
		if s := w.status(restarted + 1); s.Mapping != MappingTested {
			t.Errorf("the free data link should have been verified: %+v", s)
		}
	}
}

func TestSection8RestartUnderLossKeepsAFault(t *testing.T) {
	forSeeds(t, func(t *testing.T, seed uint64) {
		w := tangle(t, seed)
		w.start()
		w.cut[102] = true
		w.verify(101)
		w.roughen()
		w.forbidFaults(102)
		w.nodes[1+seed%2].boot()
		w.wait(40 * time.Second)
		w.wantFaults(102)
		w.cut[102] = false
		w.wait(40 * time.Second)
		w.wantUsable()
	})
}

func TestSection5ARoundTripMayExceedTheDeadInterval(t *testing.T) {
	for _, delay := range []time.Duration{150, 300, 500} {
		w, _, _ := pair(t, 2, false)
		w.delay = delay * time.Millisecond
		w.forbidFaults()
		w.start()
		w.wait(2 * time.Minute)
		w.wantUsable()
		w.forbidFaults(101)
		w.cut[101] = true
		w.wait(2 * time.Minute)
		w.wantFaults(101)
	}
}

func TestSection4LinesMustAgreeIfBothAreNamed(t *testing.T) {
	for _, there := range []string{"", "dwdm-50", "dwdm-100"} {
		w, a, b := pair(t, 1, true)
		a.config.Links[0].Line, b.config.Links[0].Line = "dwdm-50", there
		if w.start(); there == "dwdm-100" {
			w.wantProblem(101, ProblemMismatch, `the line is "dwdm-50" here and "dwdm-100" there`)
			w.wantProblem(201, ProblemMismatch, `the line is "dwdm-100" here`)
		} else {
			w.wantUsable()
		}
	}
}

// RFC 4204 §13.12.1.1.
func TestTheLargestSummaryGivesAFixedRateAndFitsADatagram(t *testing.T) {
	w, a, _ := pair(t, 1, true)
	a.config.Links[0].Line = strings.Repeat("x", maxLineName)
	w.start()
	o := a.dataLinkByID[101].describe()
	wantText(t, o.String(), "1.25e+09 to 1.25e+09 bytes/s")
	m := wire.Message{Type: wire.TypeLinkSummary, Objects: slices.Repeat([]wire.Object{o}, maxDataLinks+1)}
	if b, err := m.Marshal(); err != nil || len(b) > 65507 {
		t.Errorf("%d bytes, %v", len(b), err)
	}
}

func TestFibresMovedUnderAServiceStayOutUntilItGoesOrTheyReturn(t *testing.T) {
	for _, putBack := range []bool{false, true} {
		w, a, b := pair(t, 3, false)
		w.start()
		allocate := func(allocated bool) {
			a.SetAllocated(101, allocated)
			b.SetAllocated(201, allocated)
		}
		allocate(true)
		w.swap(201, 202)
		w.verify(101)
		w.wait(time.Minute)
		w.wantProblem(101, ProblemMiswired, "their services are on the neighbour's interface 201")
		w.wantProblem(201, ProblemMiswired, "their services are on the neighbour's interface 101")
		if s := w.status(101); !s.TransmitFault || !s.ReceiveFault || !s.Misconnected || w.status(102).Usable || w.status(202).Usable {
			t.Errorf("the services should fail, and neither pair take new ones: %+v", s)
		}
		w.wantUsable(103, 203)
		if putBack {
			w.swap(201, 202)
			w.wait(11 * time.Second)
		} else {
			allocate(false)
			w.settle()
		}
		w.wantUsable()
		w.wantFaults()
	}
}

func TestALitFibreWhoseTestsGoAstrayIsMiswired(t *testing.T) {
	w := newNetwork(t, 3, 1)
	w.connect(101, 201, 1, true)
	w.connect(202, 301, 1, true)
	w.start()
	for _, p := range w.ports() {
		w.at(p).SetReceiving(p, LightOK)
	}
	w.swap(201, 202)
	w.verify(101)
	w.wantProblem(101, ProblemMiswired, "the fibres lead elsewhere")
	w.swap(201, 202)
	w.wait(time.Minute)
	w.wantUsable()
}
