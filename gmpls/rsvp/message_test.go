package rsvp_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// The words sum to 0x1114 + 0x0100 + 0x0014 + 0x000c + 0x1601 + 1 + 2 = 0x2838.
const helloHex = "11 14 d7c7 01 00 0014  000c 1601 00000001 00000002"

func TestHeaderRFC2205Section3_1_1(t *testing.T) {
	got := must(rsvp.Encode(rsvp.Envelope{Flags: rsvp.RefreshReduction, SendTTL: 1}, &rsvp.Hello{Source: 1, Destination: 2}))
	if want := unhex(helloHex); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
	if rsvp.PeekType(got) != rsvp.TypeHello || rsvp.PeekType(unhex("78"+helloHex)) != 0 || rsvp.PeekType(got[:7]) != 0 {
		t.Error("PeekType should find the Hello, and nothing in a wrong version or a short packet")
	}
}

func TestChecksumRFC2205Section3_1_1(t *testing.T) {
	wrong := strings.Replace(helloHex, "d7c7", "d7c8", 1)
	for text, valid := range map[string]bool{
		helloHex: true, strings.Replace(helloHex, "d7c7", "0000", 1): true, wrong: false,
		"100c 0000 0000 001c" + helloHex: true, "100c 0000 0000 0030" + helloHex + wrong: false,
	} {
		if err := rsvp.VerifyChecksum(unhex(text)); (err == nil) != valid {
			t.Errorf("%s: %v", text, err)
		}
		if _, err := rsvp.Decode(unhex(text)); err != nil {
			t.Errorf("%s should decode whatever its checksum: %v", text, err)
		}
	}
	sumsToZero := must(rsvp.Encode(rsvp.Envelope{Flags: 1, SendTTL: 1}, &rsvp.Hello{Source: 1, Destination: 2 + 0xd7c7}))
	if got := sumsToZero[2:4]; string(got) != "\xff\xff" || rsvp.VerifyChecksum(sumsToZero) != nil {
		t.Errorf("a checksum of zero is sent as %x, want ffff", got)
	}
}

func TestBundleRFC2961Section3(t *testing.T) {
	hello := unhex(helloHex)
	got := bundle(hello, hello)
	// Each sub-message sums to zero, which leaves 0x100c + 0x0030.
	if want := unhex("100c efc3 0000 0030" + helloHex + helloHex); !bytes.Equal(got, want) {
		t.Fatalf("got %x, want %x", got, want)
	}
	if m := must(rsvp.Decode(got)); len(m.Bundled) != 2 || !bytes.Equal(must(m.Bundled[1].Encode()), hello) {
		t.Errorf("decoded as %v", m)
	}
}

func TestDecodeRefusesWrongFraming(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"1014 0000", "too few"},
		{"2014 0000 0000 0008", "version 2"},
		{"1014 0000 0000 000c", "gives 12 bytes"},
		{helloHex + "00000000", "gives 20 bytes"},
		{"1014 0000 0000 000c 0000 1601", "object 1"},
		{"1014 0000 0000 000e 0006 1601 0000", "object 1"},
		{"1014 0000 0000 0010 0004 0000 0008 1601", "object 2"},
		{"100c 0000 0000 0008", "at least one"},
		{"100c 0000 0000 0010 1014 0000 0000 0000", "message 1"},
		{"100c 0000 0000 0024 100c 0000 0000 001c" + helloHex, "inside another"},
	} {
		if _, err := rsvp.Decode(unhex(c.text)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestMessageEncodeRefusesWhatDoesNotFit(t *testing.T) {
	large := rsvp.Object{Class: 200, Body: strings.Repeat("x", 40000)}
	hello := must(rsvp.Decode(unhex(helloHex)))
	for name, m := range map[string]rsvp.Message{
		"flags":             {Flags: 0x10},
		"part of a word":    {Objects: []rsvp.Object{{Body: "abc"}}},
		"long object":       {Objects: []rsvp.Object{{Body: large.Body + large.Body}}},
		"long message":      {Objects: []rsvp.Object{large, large}},
		"long bundle":       {Type: rsvp.TypeBundle, Bundled: slices.Repeat([]rsvp.Message{hello}, 3277)},
		"empty bundle":      {Type: rsvp.TypeBundle},
		"nested bundle":     {Type: rsvp.TypeBundle, Bundled: []rsvp.Message{{Type: rsvp.TypeBundle, Bundled: []rsvp.Message{hello}}}},
		"messages in Hello": {Type: rsvp.TypeHello, Bundled: []rsvp.Message{hello}},
	} {
		if got, err := m.Append([]byte("kept")); err == nil || string(got) != "kept" {
			t.Errorf("%s: got %d bytes and %v", name, len(got), err)
		}
	}
}

func TestObjectString(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{sessionHex, "SESSION: tunnel 7 from 192.0.2.1 to 192.0.2.3"},
		{"000c 0101 c0000203 1100 0035", "SESSION: 192.0.2.3, protocol 17, port 53"},
		{tspecHex, "SENDER_TSPEC: IntServ, peak rate 10000 Mbit/s"},
		{requestHex, "LABEL_REQUEST: lambda, LSC, G-PID 37"},
		{"000c 0601 c0000202 04180002", "ERROR_SPEC: bad strict node (24/2) at 192.0.2.2, path state removed"},
		{"0018 1401 840c0000 c0000201 00000005 03088002 24000002", "EXPLICIT_ROUTE: loose 192.0.2.1#5, upstream label 0x24000002"},
		{"000c cf07 04040003 1b5b4800", `SESSION_ATTRIBUTE: "\x1b[H", setup priority 4, holding priority 4`},
		{"000c 1802 00000004 00000005", "MESSAGE_ID_NACK: 5 in epoch 0x000004"},
		{"0008 fc01 61626364", "class 252: C-Type 1, 0x61626364"},
		{"0004 0501", "TIME_VALUES: C-Type 1, malformed (a body of 0 bytes is the wrong size)"},
	} {
		if got := must(rsvp.Decode(packet(rsvp.TypePath, c.text))).Objects[0].String(); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
