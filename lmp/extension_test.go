package lmp

import (
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// taken has the same channels in use on every port. Nil is not known.
type taken []gmpls.Label

func (t taken) InUse(port) ([]gmpls.Label, bool)        { return t, t != nil }
func (taken) Name(_ port, l gmpls.Label) (string, bool) { return string(l), len(l) == 4 }

// extended returns a pair with traces and data channels. Node 1's channel 30
// leads to a line system, which inject speaks for.
func extended(tb testing.TB, here, there DataChannels) (w *network, a *node) {
	w = newNetwork(tb, 3, 1)
	w.connect(101, 201, 2, false)
	a, b := w.nodes[1], w.nodes[2]
	a.config.DataChannels, b.config.DataChannels = here, there
	a.config.Links[0].Trace, b.config.Links[0].Trace = wire.TraceSDHSection, wire.TraceSDHSection
	a.config.LineSystems = []LineSystemConfig{{ChannelConfig{30, 3}, linkOf(101)}}
	w.start()
	a.SetTraces(101, Traces{Sent: "a", Received: "b"})
	b.SetTraces(201, Traces{Sent: "b", Received: "a"})
	w.settle()
	return w, a
}

func (w *network) configFrom(node gmpls.NodeID, objects ...wire.Object) string {
	return w.inject(ChannelID(10*node), wire.TypeConfig, append(objects, wire.LocalCCID(10), w.laterID(), wire.LocalNodeID(node))...)
}

func (w *network) meetLineSystem() {
	w.configFrom(3, wire.WDMConfig{Supported: true, LineSystem: true})
	w.inject(30, wire.TypeHello, wire.LocalCCID(10), wire.Hello{TxSeqNum: 1, RcvSeqNum: 1})
	w.inject(30, wire.TypeLinkSummary, wire.MessageID(1), wire.TELink{Local: unnumbered(port(1)), Remote: unnumbered(linkOf(101))},
		wire.DataLink{Local: unnumbered(port(1)), Remote: unnumbered(port(101)), Subobjects: []wire.Subobject{wire.LinkGroup(5)}},
		wire.DataLink{Local: unnumbered(port(2)), Remote: unnumbered(port(102))})
}

func TestRFC4209Section2_1TheRolesMustFit(t *testing.T) {
	w, _ := extended(t, nil, nil)
	pace := w.nodes[1].ownPace()
	wantText(t, w.configFrom(3, pace), "ConfigNack", "LMP-WDM")
	wantText(t, w.configFrom(3, pace, wire.WDMConfig{Supported: true}), "ConfigNack")
	wantText(t, w.configFrom(2, pace, wire.WDMConfig{Supported: true, LineSystem: true}), "ConfigNack")
	wantText(t, w.configFrom(3, pace, wire.WDMConfig{Supported: true, LineSystem: true}), "ConfigAck")
}

func TestRFC4209Section2_4_1AGroupFailsTogether(t *testing.T) {
	w, _ := extended(t, nil, nil)
	w.meetLineSystem()
	report := func(id wire.MessageID, group wire.LinkGroup, signal wire.Signal) {
		w.inject(30, wire.TypeChannelStatus, wire.LocalLinkID{ID: unnumbered(port(1))}, id, wire.GroupStatus{{Interface: unnumbered(group), Transmit: true, Signal: signal}})
	}
	report(3, 5, wire.SignalFail)
	report(2, 5, wire.SignalOK) // overtaken
	w.wantProblem(101, ProblemFault, "from the neighbour")
	w.wantUsable(102)
	report(4, wire.EveryLink, wire.SignalOK)
	w.wantUsable()
}

func TestOnlyConfiguredPeersAreHeard(t *testing.T) {
	w, a := extended(t, nil, nil)
	dropped := a.Counters().Dropped
	for _, channel := range []ChannelID{20, 30, 90} {
		if got := w.inject(channel, wire.TypeConfig, wire.LocalCCID(1), w.laterID(), wire.LocalNodeID(9), a.ownPace()); got != "" {
			t.Errorf("a stranger on channel %d was answered: %s", channel, got)
		}
	}
	if got := a.Counters().Dropped - dropped; got != 3 {
		t.Errorf("%d messages count as dropped, want 3", got)
	}
	w.wantUsable()
}

func TestRFC4207Section4_1Answers(t *testing.T) {
	w, _ := extended(t, nil, nil)
	ask := func(kind wire.Type, o wire.Object) string {
		return w.inject(20, kind, w.laterID(), wire.LocalInterfaceID{ID: unnumbered(port(201))}, o)
	}
	wantText(t, ask(wire.TypeTraceRequest, wire.TraceRequest(wire.TraceSDHSection)), "TraceReport", `"b"`)
	wantText(t, ask(wire.TypeTraceRequest, wire.TraceRequest(wire.TraceSDHPathJ2)), "TraceReqNack", "unsupported")
	wantText(t, ask(wire.TypeInsertTrace, wire.Trace{Type: wire.TraceSDHSection, Message: "a"}), "InsertTraceAck")
	wantText(t, ask(wire.TypeInsertTrace, wire.Trace{Type: wire.TraceSDHSection, Message: "x"}), "InsertTraceNack", "invalid")
	wantText(t, ask(wire.TypeTraceMonitor, wire.Trace{Type: wire.TraceSDHSection, Message: "x"}), "TraceMonitorNack", "invalid")
}

func TestRFC4207Section4_1_4AMismatchOneWayReachesTheSender(t *testing.T) {
	forSeeds(t, func(t *testing.T, seed uint64) {
		w, a := extended(t, nil, nil)
		for range seed {
			w.random.Uint64()
		}
		w.roughen()
		a.SetTraces(101, Traces{Sent: "a", Received: "stranger"})
		w.settle()
		w.wantProblem(101, ProblemMiswired, `"stranger" arrives in place of "b"`)
		w.wantProblem(201, ProblemMiswired, `does not get trail trace "b"`)
		w.wantFaults(201)
		a.SetTraces(101, Traces{Sent: "a", Received: "b"})
		w.settle()
		w.wantUsable()
	})
}

func TestRFC5818Section5_1_3Refusals(t *testing.T) {
	for want, source := range map[string]DataChannels{"unsupported": nil, "unwilling": taken(nil), "channel 6f6e6531 in use": taken{"one1"}} {
		w, _ := extended(t, source, nil)
		wantText(t, w.inject(20, wire.TypeConfirmStatus, wire.LocalLinkID{ID: unnumbered(linkOf(201))}, w.laterID(),
			wire.DataLink{Local: unnumbered(port(201)), Remote: unnumbered(port(101)), Subobjects: []wire.Subobject{wire.DataChannel{Label: "one1"}}}), want)
	}
}

func TestRFC5818Section6APassingDifferenceIsNoMismatch(t *testing.T) {
	there := taken{"same", "soon"}
	w, _ := extended(t, taken{"here", "same"}, there)
	w.wait(time.Second)
	if _, found := w.nodes[2].dataLinkByID[201].confirmation.doubts["soon"]; !found || w.status(201).ChannelMismatch != "" {
		t.Fatal("the difference should have been found, and not yet reported")
	}
	there[1] = "same"
	w.wait(time.Minute)
	got := []string{w.status(101).ChannelMismatch, w.status(201).ChannelMismatch}
	if !slices.Equal(got, []string{"in use here but free at the neighbour: here", "free here but in use at the neighbour: here"}) {
		t.Errorf("the mismatches are %q", got)
	}
}

func TestRFC5818Section6ASilentNeighbourIsNotPestered(t *testing.T) {
	w, a := extended(t, taken{"here"}, nil)
	w.wait(time.Minute)
	w.drop = func(_ *node, _ ChannelID, kind wire.Type) bool { return kind == wire.TypeConfirmStatus }
	before := a.Counters().Sent[wire.TypeConfirmStatus]
	w.wait(15 * time.Minute)
	if got := a.Counters().Sent[wire.TypeConfirmStatus] - before; got != 2*6 {
		t.Errorf("two data links sent %d questions, want 6 each", got)
	}
}

// script makes a fuzzer's bytes into choices.
type script []byte

func (s *script) next() (b byte) {
	if len(*s) > 0 {
		b, *s = (*s)[0], (*s)[1:]
	}
	return b
}

func pick[T any](s *script, among ...T) T { return among[int(s.next())%len(among)] }

// message has every object that any type needs, with values that are likely to
// mean something to node 1, whose latest message is last.
func (s *script) message(w *network, last wire.Message) wire.Message {
	id := func() wire.ID { return unnumbered(pick[port](s, 201, 101, 202, 102, 1, 1201, 1101)) }
	status := []wire.Status{{Interface: id(), Active: s.next()%2 == 0, Transmit: s.next()%2 == 0, Signal: wire.Signal(s.next() % 5)}}
	m := wire.Message{Type: wire.Type(1 + s.next()%34), Flags: pick(s, 0, 0, 0, wire.Restart, wire.ControlChannelDown), Objects: []wire.Object{
		wire.LocalCCID(10), wire.RemoteCCID(pick[uint32](s, 20, 30)), wire.LocalNodeID(2 + s.next()%2), wire.RemoteNodeID(1),
		pick[wire.Object](s, w.nodes[1].ownPace(), wire.WDMConfig{Supported: true, LineSystem: true}), wire.Hello{TxSeqNum: 1 + uint32(s.next())},
		wire.LocalLinkID{ID: id()}, wire.LocalInterfaceID{ID: id()}, wire.RemoteInterfaceID{ID: id()}, get[wire.VerifyID](last),
		wire.BeginVerify{Flags: wire.VerifyFlags(s.next()), Transport: wire.TransportPayload}, wire.BeginVerifyAck{},
		wire.TELink{Flags: wire.TELinkFlags(s.next()), Local: id(), Remote: unnumbered(linkOf(101))},
		wire.DataLink{Flags: wire.DataLinkFlags(s.next()), Local: id(), Remote: id(), Subobjects: []wire.Subobject{
			wire.DataChannel{InUse: s.next()%2 == 0, Label: pick[gmpls.Label](s, "here", "else", "")}, wire.SRLGs{1},
		}},
		pick[wire.Object](s, wire.ChannelStatus(status), wire.GroupStatus(status), wire.ChannelStatus{}),
		wire.Trace{Type: wire.TraceSDHSection, Message: pick(s, "a", "b", "")}, wire.TraceRequest(s.next() % 5),
		pick[wire.Object](s, wire.TraceInvalid, wire.ConfirmUnwilling, wire.SummaryUnacceptable, wire.VerifyUnwilling),
		acknowledge(last),
	}}
	if m.Validate() != nil {
		m.Objects[len(m.Objects)-1] = w.laterID() + wire.MessageID(s.next())
	}
	return m
}

// FuzzWrongStates gives a node well-formed messages at moments that do not call
// for them. It must send only valid ones, go quiet, and recover with a restart.
func FuzzWrongStates(f *testing.F) {
	random := newNetwork(f, 0, 6).random
	for range 40 {
		seed := make([]byte, 1200)
		for i := range seed {
			seed[i] = byte(random.Uint32())
		}
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		w, a := extended(t, taken{"here"}, taken{})
		w.meetLineSystem()
		for s := script(input[:min(len(input), 2000)]); len(s) > 0; {
			p, on := pick[port](&s, 101, 102), s.next()%2 == 0
			pick(&s,
				func() { w.wait(time.Duration(s.next()) * 10 * time.Millisecond) }, func() { w.queue.Step() },
				func() { a.SetAllocated(p, on) }, func() { a.SetSending(p, on); a.SetSendingClean(p, on) },
				func() { a.SetDegraded(p, on) }, func() { a.SetReceiving(p, Light(s.next()%3)) },
				func() { a.SetTraces(p, Traces{Sent: "a", Received: pick(&s, "b", "c", "")}) }, func() { _ = a.Verify(linkOf(101)) },
			)()
			var last wire.Message
			if len(w.sent) > 0 {
				last, _ = wire.Parse(w.sent[len(w.sent)-1])
			}
			m := s.message(w, last)
			b, err := m.Marshal()
			if err != nil || m.Validate() != nil {
				t.Fatalf("%v is not well formed", m)
			}
			a.Receive(pick[ChannelID](&s, 20, 20, 30), b)
			a.ReceiveTest(p, b)
		}
		w.settle()
		for _, b := range w.sent {
			if m, err := wire.Parse(b); err != nil || m.Validate() != nil {
				t.Fatalf("%x was sent", b)
			}
		}
		w.start()
		w.wait(time.Minute)
		w.wantUsable()
	})
}
