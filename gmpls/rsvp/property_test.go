package rsvp_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// checkDecoded checks what must hold for any message that decodes.
func checkDecoded(t *testing.T, data []byte, m rsvp.Message) {
	t.Helper()
	again, err := m.Encode()
	if err != nil || rsvp.VerifyChecksum(again) != nil || !reflect.DeepEqual(must(rsvp.Decode(again)), m) {
		t.Fatalf("%x re-encodes as %x, %v", data, again, err)
	}
	if m.Type != rsvp.TypeBundle && !bytes.Equal(again[6:], data[6:]) {
		t.Fatalf("%x re-encodes as %x", data, again)
	}
	for _, o := range m.Objects {
		if strings.ContainsFunc(o.String(), unicode.IsControl) {
			t.Fatalf("%q is not safe for a terminal", o)
		}
	}
	envelope, body, err := rsvp.Parse(m)
	if err != nil {
		checkRefusal(t, body, err)
		return
	}
	// What is accepted can be passed on, and the next node reads the same.
	first, err := rsvp.Encode(envelope, body)
	if err != nil {
		if !strings.Contains(err.Error(), "16-bit length") {
			t.Fatalf("%x is accepted but cannot be sent: %v", data, err)
		}
		return
	}
	if envelope, body, err = parse(t, first); err != nil || !bytes.Equal(must(rsvp.Encode(envelope, body)), first) {
		t.Fatalf("%x is passed on as %x, which does not read back: %v", data, first, err)
	}
}

// checkRefusal checks that an answer that is owed can be built.
func checkRefusal(t *testing.T, body rsvp.Body, err error) {
	t.Helper()
	refusal, ok := errors.AsType[*rsvp.ParseError](err)
	if !ok {
		t.Fatalf("%v is not a ParseError", err)
	}
	if !refusal.Answer {
		return
	}
	var answer rsvp.Body
	spec := rsvp.ErrorSpec{Node: tail, Cause: refusal.Cause}
	switch m := body.(type) {
	case *rsvp.Path:
		answer = &rsvp.PathErr{Session: m.Session, Error: spec, SenderDescriptor: m.SenderDescriptor}
	case *rsvp.Resv:
		answer = &rsvp.ResvErr{Session: m.Session, Hop: m.Hop, Error: spec, Style: m.Style, Flows: m.Flows}
	}
	if _, err := rsvp.Encode(rsvp.Envelope{}, answer); err != nil && !strings.Contains(err.Error(), "16-bit length") {
		t.Fatalf("%v cannot be answered: %v", refusal, err)
	}
}

func FuzzDecode(f *testing.F) {
	packets := append(encodedExamples(), encodedExtensions()...)
	for _, data := range append(packets, bundle(packets[2], packets[9])) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = rsvp.PeekType(data), rsvp.VerifyChecksum(data)
		if m, err := rsvp.Decode(data); err == nil {
			checkDecoded(t, data, m)
		}
	})
}

// Changing whole objects keeps the framing right, and so reaches further than
// changing bytes does.
func TestMutatedMessages(t *testing.T) {
	r := rand.New(rand.NewPCG(2205, 1))
	packets := append(encodedExamples(), encodedExtensions()...)
	pick := func() rsvp.Message { return must(rsvp.Decode(packets[r.IntN(len(packets))])) }
	for range 10000 {
		m := pick()
		for range 1 + r.IntN(3) {
			o, others := &m.Objects[r.IntN(len(m.Objects))], pick().Objects
			switch r.IntN(6) {
			case 0:
				o.Body = o.Body[:4*r.IntN(len(o.Body)/4+1)]
			case 1:
				o.CType = uint8(r.IntN(8))
			case 2:
				*o = others[r.IntN(len(others))]
			case 3:
				m.Objects = append(m.Objects, others[r.IntN(len(others))])
			default:
				if body := []byte(o.Body); len(body) > 0 {
					body[r.IntN(len(body))] = byte(r.Uint32() >> r.IntN(33))
					o.Body = string(body)
				}
			}
		}
		checkDecoded(t, must(m.Encode()), m)
	}
}

type generator struct{ *rand.Rand }

func some[T any](g generator, least int, one func() T) (list []T) {
	for range least + g.IntN(3) {
		list = append(list, one())
	}
	return list
}

func maybe[T any](g generator, value T) (zero T) {
	if g.flag() {
		return value
	}
	return zero
}

func (g generator) flag() bool         { return g.IntN(2) == 0 }
func (g generator) node() gmpls.NodeID { return gmpls.NodeID(g.Uint32() | 1) }
func (g generator) link() gmpls.LinkEnd {
	return gmpls.LinkEnd{Node: g.node(), Link: gmpls.LinkID(g.Uint32())}
}
func (g generator) label() rsvp.Label {
	return rsvp.Generalised(gmpls.LabelOf(some(g, 1, g.Uint32)...))
}
func (g generator) text() string { return strings.Repeat("x", g.IntN(256)) }
func (g generator) sender() rsvp.Sender {
	return rsvp.Sender{Node: g.node(), LSP: rsvp.LSPID(g.Uint32())}
}
func (g generator) tlvs() rsvp.TLVs { return maybe(g, rsvp.TLVs("").With(999, g.text())) }

func (g generator) id() rsvp.MessageID {
	return rsvp.MessageID{Epoch: rsvp.Epoch(g.Uint32()) & rsvp.MaxEpoch, Number: g.Uint32()}
}

func (g generator) route() rsvp.Route {
	return some(g, 0, func() rsvp.Subobject {
		return []rsvp.Subobject{rsvp.NodeSubobject(g.node()), rsvp.LinkSubobject(g.link()), rsvp.LabelSubobject(g.label(), g.flag())}[g.IntN(3)]
	})
}

func (g generator) traffic() gmpls.TrafficParameters {
	if g.flag() {
		return gmpls.TrafficParameters{Format: 7, Encoded: string(g.label().Value)}
	}
	return gmpls.TrafficParameters{Format: gmpls.IntServ, Bandwidth: gmpls.Bandwidth(g.Float32() * 1e11)}
}

func (g generator) flow() rsvp.Flow {
	return rsvp.Flow{
		Traffic: g.traffic(), Sender: g.sender(), Label: g.label(), Recorded: g.route(),
		LSPAttributes: rsvp.LSPAttributes{Flags: maybe(g, rsvp.AttributeFlags(g.Uint32())), Other: g.tlvs()},
	}
}

func (g generator) body() rsvp.Body {
	s := rsvp.Session{Endpoint: g.node(), Tunnel: rsvp.TunnelID(g.Uint32()), Extended: maybe(g, g.node())}
	hop := rsvp.Hop{Node: g.node(), Handle: g.Uint32(), Interface: maybe(g, g.link()), Other: g.tlvs()}
	refresh, status := time.Duration(g.Uint32())*time.Millisecond, maybe(g, rsvp.AdminStatus(g.Uint32()))
	descriptor := rsvp.SenderDescriptor{
		Sender: g.sender(), Traffic: g.traffic(), Recorded: g.route(),
		SuggestedLabel: maybe(g, g.label()), RecoveryLabel: maybe(g, g.label()), UpstreamLabel: maybe(g, g.label()),
	}
	spec := rsvp.ErrorSpec{
		Node: g.node(), Flags: rsvp.ErrorFlags(g.Uint32()), Cause: rsvp.Cause(g.Uint32() >> 8), Interface: maybe(g, g.link()),
		DownstreamLabel: maybe(g, g.label().Value), UpstreamLabel: maybe(g, g.label().Value), FailedNode: maybe(g, g.node()),
		ExcludedNodes: some(g, 0, g.node), ExcludedLinks: some(g, 0, g.link), Text: maybe(g, g.text()), Other: g.tlvs(),
	}
	sets := some(g, 0, func() rsvp.LabelSet {
		return rsvp.NewLabelSet(rsvp.Action(g.IntN(4)), gmpls.LabelOf(g.Uint32()), gmpls.LabelOf(g.Uint32()))
	})
	protection := maybe(g, &rsvp.Protection{
		Secondary: g.flag(), Protecting: g.flag(), Notification: g.flag(), Operational: g.flag(), InPlace: g.flag(), Required: g.flag(),
		LSP: rsvp.RecoveryType(g.IntN(64)), Segment: rsvp.RecoveryType(g.IntN(64)), Link: gmpls.LinkProtection(g.IntN(64)),
	})
	attribute := maybe(g, &rsvp.SessionAttribute{Setup: gmpls.Priority(g.IntN(8)), Name: g.text(), IncludeAny: maybe(g, gmpls.Colours(g.Uint32()))})
	flows := some(g, 1, g.flow)
	bodies := []rsvp.Body{
		&rsvp.Path{
			Session: s, Hop: hop, Refresh: refresh, Explicit: g.route(), Protection: protection, LabelSets: sets,
			SessionAttribute: attribute, NotifyRequests: some(g, 0, g.node), AdminStatus: status, SenderDescriptor: descriptor,
		},
		&rsvp.Resv{Session: s, Hop: hop, Refresh: refresh, Protection: protection, AdminStatus: status, Style: rsvp.FixedFilter, Flows: flows},
		&rsvp.PathErr{Session: s, Error: spec, Acceptable: sets, SenderDescriptor: maybe(g, descriptor)},
		&rsvp.ResvErr{Session: s, Hop: hop, Error: spec, Acceptable: sets, Style: rsvp.SharedExplicit, Flows: maybe(g, flows)},
		&rsvp.PathTear{Session: s, Hop: hop, SenderDescriptor: maybe(g, descriptor)},
		&rsvp.ResvTear{Session: s, Hop: hop, Style: rsvp.FixedFilter, Flows: flows},
		&rsvp.ResvConf{Session: s, Error: spec, Confirm: g.node(), Style: rsvp.FixedFilter, Flows: flows},
		&rsvp.Notify{Error: spec, Sessions: []rsvp.NotifySession{{Session: s, Flows: flows}, {Session: s, AdminStatus: status, SenderDescriptor: descriptor}}},
		&rsvp.Hello{Ack: g.flag(), Source: rsvp.Instance(g.Uint32()), Restart: maybe(g, &rsvp.RestartCap{Restart: refresh})},
		&rsvp.Srefresh{Lists: []rsvp.MessageIDList{{Epoch: g.id().Epoch, Numbers: some(g, 1, g.Uint32)}}},
	}
	return bodies[g.IntN(len(bodies))]
}

func TestRoundTrip(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(3473, 1))}
	for range 3000 {
		sent, body := rsvp.Envelope{SendTTL: uint8(g.Uint32()), Acks: some(g, 0, g.id), Nacks: some(g, 0, g.id)}, g.body()
		if g.flag() {
			sent.ID, sent.AckDesired = new(g.id()), g.flag()
		}
		envelope, got, err := parse(t, must(rsvp.Encode(sent, body)))
		if err != nil || !reflect.DeepEqual(envelope, sent) || !reflect.DeepEqual(got, body) {
			t.Fatalf("sent %+v %#v\ngot %+v %#v, %v", sent, body, envelope, got, err)
		}
	}
}
