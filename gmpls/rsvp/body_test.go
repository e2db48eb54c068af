package rsvp_test

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

func TestBodiesAgainstTheRFCs(t *testing.T) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			got := must(rsvp.Encode(e.envelope, e.body))
			if want := unhex(e.objects); !bytes.Equal(got[8:], want) {
				t.Fatalf("encoded as\n%x, want\n%x", got[8:], want)
			}
			envelope, body, err := parse(t, got)
			if err != nil || !reflect.DeepEqual(envelope, e.envelope) || !reflect.DeepEqual(body, e.body) {
				t.Errorf("parsed as %+v\n%#v, %v", envelope, body, err)
			}
		})
	}
}

func TestRefusalsRFC2205AppendixB(t *testing.T) {
	const (
		path, resv   = rsvp.TypePath, rsvp.TypeResv
		answer, drop = true, false
		flow         = flowspecHex + filterHex + labelHex
	)
	for _, c := range []struct {
		name    string
		t       rsvp.MessageType
		objects string
		cause   rsvp.Cause
		answer  bool
	}{
		{"unknown class", path, "0004 7f03" + pathHex, rsvp.CodeUnknownClass.With(0x7f03), answer},
		{"unknown C-Type", path, pathHex + "0008 c409 00000000", rsvp.CodeUnknownCType.With(0xc409), answer},
		{"unknown class in an error", rsvp.TypePathErr, sessionHex + "0004 7f03", rsvp.CodeUnknownClass.With(0x7f03), drop},
		{"unreadable hop", path, "0004 0302" + pathHex, rsvp.CodeUnknownCType.With(0x0302), drop},
		{"unreadable session", path, "0004 7f03 0004 0107" + pathHex, rsvp.CodeUnknownClass.With(0x7f03), drop},
		{"empty route", path, "0004 1401" + pathHex, rsvp.BadExplicitRoute, answer},
		{"subobject of no length", path, "0008 1401 01000000" + pathHex, rsvp.BadExplicitRoute, answer},
		{"short subobject", path, "0008 1401 04040000" + pathHex, rsvp.BadExplicitRoute, answer},
		{"range with one end", path, pathHex + "000c 2401 02000002 24000001", rsvp.BadLabelSet, answer},
		{"unknown action", path, pathHex + "000c 2401 04000002 24000001", rsvp.BadLabelSet, answer},
		{"empty upstream label", path, pathHex + "0004 2302", rsvp.UnacceptableLabel, answer},
		{"peak rate not a number", path, strings.ReplaceAll(pathHex, "4e9502f9", "7fc00000"), rsvp.BadTspec, answer},
		{"priority 8", path, pathHex + "0008 cf07 08000000", 0, drop},
		{"name beyond its object", path, pathHex + "0008 cf07 00000001", 0, drop},
		{"TLV of no length", path, "0010 0303 c0000202 00000000 00030000" + pathHex, 0, drop},
		{"no label request", path, strings.Replace(pathHex, requestHex, "", 1), 0, drop},
		{"wildcard style", resv, resvHex + "0008 0801 00000011" + flowspecHex, rsvp.UnknownStyle, answer},
		{"no label", resv, resvHex + fixedHex + flow + filter2Hex, 0, drop},
		{"filter before flowspec", resv, resvHex + fixedHex + filter2Hex + labelHex + flow, 0, drop},
		{"Notify of no LSP", rsvp.TypeNotify, "000c 0601 c0000202 0019000b" + sessionHex, 0, drop},
		{"empty Ack", rsvp.TypeAck, "", 0, drop},
		{"unknown type", 99, pathHex, 0, drop},
	} {
		_, body, err := parse(t, packet(c.t, c.objects))
		refusal, ok := errors.AsType[*rsvp.ParseError](err)
		if !ok || refusal.Cause != c.cause || refusal.Answer != c.answer {
			t.Errorf("%s: got %#v, want %v and answer %v", c.name, err, c.cause, c.answer)
		}
		if p, ok := body.(*rsvp.Path); ok && c.answer && (p.Session != session || p.Hop.Node != transit || p.Sender != sender) {
			t.Errorf("%s: too little was read for an answer: %#v", c.name, p)
		}
	}
}

func TestPlainSessionCanBeAnsweredRFC2205Section3_10(t *testing.T) {
	const plainSession, plainSender = "000c 0101 c0000203 1100 0035", "000c 0b01 c0000201 0000 0035"
	_, body, err := parse(t, packet(rsvp.TypePath, plainSession+hopHex+refreshHex+plainSender+tspecHex))
	refusal, ok := errors.AsType[*rsvp.ParseError](err)
	if !ok || !refusal.Answer {
		t.Fatalf("got %v, want an answer", err)
	}
	path := body.(*rsvp.Path)
	got := must(rsvp.Encode(rsvp.Envelope{}, &rsvp.PathErr{
		Session: path.Session, Error: rsvp.ErrorSpec{Node: tail, Cause: refusal.Cause}, SenderDescriptor: path.SenderDescriptor,
	}))
	if want := unhex(plainSession + "000c 0601 c0000203 000e0101" + plainSender + tspecHex); !bytes.Equal(got[8:], want) {
		t.Errorf("answered with %x, want %x", got[8:], want)
	}
}

func TestWhatTransitPassesOn(t *testing.T) {
	const (
		before, after = sessionHex + hopHex + refreshHex + requestHex, templateHex + tspecHex
		foreignTspec  = "0024 0c02 00000007 01000006 7f000005 00000000 447a0000 7f800000 00000014 000005dc"
	)
	for _, c := range []struct{ name, in, out string }{
		{"RFC 2205 §3.10 ignored class", pathHex + "0008 bf01 61626364", pathHex},
		{"RFC 2205 §3.10 forwarded class", "0008 c001 61626364" + pathHex, before + "0008 c001 61626364" + after},
		{"RFC 2205 §3.1.2 NULL", "0008 0009 61626364" + pathHex, pathHex},
		{"RFC 2205 policy and ADSPEC", before + "0008 0e01 00000001" + after + "0008 0d02 00000000", ""},
		{"RFC 3473 §2.5 unknown suggestion", pathHex + "0008 8109 24000001", pathHex},
		{"RFC 3473 §2.5 malformed suggestion", pathHex + "0004 8102", pathHex},
		{"RFC 3473 §2.2 token bucket", before + templateHex + foreignTspec, ""},
		{"RFC 4872 §14.1 reserved bits", before + "000c 2502 ffffffff ffffffff" + after, ""},
		{"RFC 5420 §4.2 unknown attributes", before + "0018 c501 0001000c 00000001 00000002 00630005 61000000" + after, ""},
		{"RFC 5420 §9 second attributes", before + "000c c501 00010008 80000000 000c c501 00010008 40000000" + after, ""},
		{"RFC 3471 §9.1.1 other TLVs", strings.Replace(pathHex, hopHex, "0014 0303 c0000202 00000000 00010008 c0000202", 1), ""},
		{"second of a kind", pathHex + "0008 0501 00000001", pathHex},
	} {
		envelope, body, err := parse(t, packet(rsvp.TypePath, c.in))
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if c.out == "" {
			c.out = c.in
		}
		if got := must(rsvp.Encode(envelope, body))[8:]; !bytes.Equal(got, unhex(c.out)) {
			t.Errorf("%s: got %x, want %x", c.name, got, unhex(c.out))
		}
	}
}

func TestFlowspecCarriesOverRFC2205Section3_1_4(t *testing.T) {
	_, body, err := parse(t, packet(rsvp.TypeResv, resvHex+fixedHex+flowspecHex+filterHex+labelHex+filter2Hex+labelHex))
	if flows := body.(*rsvp.Resv).Flows; err != nil || len(flows) != 2 || flows[1].Traffic != tenGig {
		t.Errorf("got %+v, %v", flows, err)
	}
}

func TestEncodeRefusesWhatDoesNotFit(t *testing.T) {
	long := gmpls.Label(strings.Repeat("x", 252))
	for want, spoil := range map[string]func(*rsvp.Envelope, *rsvp.Path){
		"24 bits":         func(e *rsvp.Envelope, _ *rsvp.Path) { e.ID = &rsvp.MessageID{Epoch: rsvp.MaxEpoch + 1} },
		"milliseconds":    func(_ *rsvp.Envelope, p *rsvp.Path) { p.Refresh = 50 * 24 * time.Hour },
		"longer than 255": func(_ *rsvp.Envelope, p *rsvp.Path) { p.SessionAttribute.Name = string(long) + "four" },
		"priority 8":      func(_ *rsvp.Envelope, p *rsvp.Path) { p.SessionAttribute.Holding = 8 },
		"subobject 2": func(_ *rsvp.Envelope, p *rsvp.Path) {
			p.Explicit[1] = rsvp.LabelSubobject(rsvp.Generalised(long), false)
		},
		"UPSTREAM_LABEL":         func(_ *rsvp.Envelope, p *rsvp.Path) { p.UpstreamLabel.Value = "abc" },
		"16-bit length":          func(_ *rsvp.Envelope, p *rsvp.Path) { p.LabelSets = rsvp.Including(band(17000)) },
		"two ends":               func(_ *rsvp.Envelope, p *rsvp.Path) { p.LabelSets[0] = rsvp.NewLabelSet(rsvp.IncludeRange, channel(1)) },
		"TLV has a wrong length": func(_ *rsvp.Envelope, p *rsvp.Path) { p.Hop.Other = "abcd" },
		"no room": func(_ *rsvp.Envelope, p *rsvp.Path) {
			p.Protection = &rsvp.Protection{LinkOnly: true, Protecting: true}
		},
		"not a peak rate":            func(_ *rsvp.Envelope, p *rsvp.Path) { p.Traffic.Bandwidth = gmpls.Bandwidth(math.NaN()) },
		"SENDER_TSPEC is missing":    func(_ *rsvp.Envelope, p *rsvp.Path) { p.Traffic = gmpls.TrafficParameters{} },
		"SENDER_TEMPLATE is missing": func(_ *rsvp.Envelope, p *rsvp.Path) { p.Sender = rsvp.Sender{} },
	} {
		var envelope rsvp.Envelope
		path := typicalPath()
		spoil(&envelope, path)
		if got, err := rsvp.Encode(envelope, path); got != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
