package lmp

import (
	"testing"

	"github.com/gmplsd/gmplsd/lmp/wire"
)

// The bytes are worked out from docs/extensions.md.
func TestTheLayoutOfAnAnnouncementAndALightStep(t *testing.T) {
	const announced = "\x00\x00\x00\x07" + "\x00\x00\x00\x09" + "\x01" + "\x04lldp" + "\x02c1" + "\x01A" + "\x03osc" + "\x00"
	want := announcement{port: farEnd{7, 5}, sees: 9, verdict: verified, method: ByLLDP, identity: Identity{"c1", "A", "osc"}}
	if got, ok := decodeAnnouncement(5, announced); !ok || got != want || want.encode() != announced {
		t.Errorf("got %+v and %q", got, want.encode())
	}
	for length := range len(announced) {
		if _, ok := decodeAnnouncement(5, announced[:length]); ok {
			t.Errorf("%d bytes were accepted", length)
		}
	}
	const stepped = "\x00\x00\x00\x07" + "\x00\x00\x01\x02" + "\x03" + "\x24\x00\x00\x01"
	step := lightStep{farEnd{7, 5}, 258, 3, "\x24\x00\x00\x01"}
	if got, ok := decodeLightStep(5, stepped); !ok || got != step || step.encode() != stepped {
		t.Errorf("got %+v and %q", got, step.encode())
	}
	if _, ok := decodeLightStep(5, stepped[:8]+"\x05"); ok {
		t.Error("a step beyond the pattern was accepted")
	}
}

func TestANodeThatIdentifiesNothingRefusesAnAnnouncement(t *testing.T) {
	w, _, _ := pair(t, 1, false)
	w.start()
	trace := wire.Trace{Type: traceAnnouncement, Message: announcement{port: farEnd{1201, 201}}.encode()}
	wantText(t, w.inject(20, wire.TypeTraceMonitor, w.laterID(), wire.LocalInterfaceID{ID: wire.ID{Number: 201}}, trace), "unsupported-trace-type")
	w.wantUsable()
}
