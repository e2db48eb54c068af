package rsvp_test

import (
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// RFC 3477 §3.1, RFC 6107 §3.1.2.
func TestTunnelInterface(t *testing.T) {
	end := gmpls.LinkEnd{Node: 0xc0000201, Link: 7}
	for want, given := range map[rsvp.Object]rsvp.TunnelInterface{
		{Class: 193, CType: 1, Body: string(unhex("c0000201 00000007"))}:          {End: end},
		{Class: 193, CType: 4, Body: string(unhex("c0000201 00000007 10000000"))}: {End: end, Stitched: true},
		{Class: 193, CType: 4, Body: string(unhex("c0000201 00000007 01000000"))}: {End: end, OtherActions: 1},
	} {
		read, ok := rsvp.Extras{Forward: []rsvp.Object{want}}.TunnelInterface()
		if got := given.Object(); got != want || !ok || read != given {
			t.Errorf("%+v is written as %x, and %x is read as %+v", given, got.Body, want.Body, read)
		}
	}
	if _, ok := (rsvp.Extras{Forward: []rsvp.Object{{Class: 193, CType: 4, Body: "12345678"}}}).TunnelInterface(); ok {
		t.Error("an object without its actions is read")
	}
}

// RFC 5420 §7.2, RFC 5150 §7.1.
func TestStitchingReady(t *testing.T) {
	s := rsvp.AttributesSubobject(rsvp.Stitching)
	if s.Type != 5 || s.Body != string(unhex("0000 04000000")) || s.Attributes() != rsvp.Stitching {
		t.Errorf("got %+v", s)
	}
}

// RFC 4783 §3.1.1.
func TestAlarmSpec(t *testing.T) {
	alarm := gmpls.Alarm{At: gmpls.LinkEnd{Node: 0xc0000201, Link: 7}, Interrupts: true, Text: "LOS", Since: time.Unix(0x60000000, 0).UTC()}
	want := rsvp.Object{Class: 198, CType: 3, Body: string(unhex(
		"c0000201 001f0000  0003000c c0000201 00000007  02040008 4c4f5300  02010008 00000202  02020008 60000000"))}
	if got := rsvp.AlarmObject(alarm); got != want {
		t.Errorf("got %x, want %x", got.Body, want.Body)
	}
	if got := (rsvp.Extras{Forward: []rsvp.Object{{Class: 198, CType: 3, Body: "bad!"}, want}}).Alarms(); !slices.Equal(got, []gmpls.Alarm{alarm}) {
		t.Errorf("read %+v", got)
	}
}
