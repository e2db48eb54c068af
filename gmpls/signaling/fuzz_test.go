package signaling_test

import (
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// FuzzReceive feeds an engine that is head-end, transit node and tail-end. It
// must not panic, send what cannot be parsed, or put two signals on an output.
func FuzzReceive(f *testing.F) {
	transit, fresh := twoWay(west, east, 1, 1), twoWay(north, east, 2, 3)
	fresh.LabelSets, fresh.Recorded = rsvp.Including(labels), nodes(north)
	fresh.Explicit = rsvp.Route{rsvp.LinkSubobject(linkTo(east)), rsvp.LabelSubobject(label(3), false)}
	own := oneWay(here, far, 1, 0)
	spec := rsvp.ErrorSpec{Node: east, Cause: rsvp.LSPLocallyFailed, Interface: beyond.From}
	for _, body := range []rsvp.Body{
		transit, fresh, resvFor(transit), resvFor(own), tearFor(transit), errorFor(own, spec), resvErrFor(transit, spec),
		&rsvp.Notify{Error: spec, Sessions: []rsvp.NotifySession{{Session: own.Session, SenderDescriptor: senderOf(own)}}},
		&rsvp.Hello{Source: 1}, &rsvp.Srefresh{Lists: []rsvp.MessageIDList{{Epoch: epoch, Numbers: []uint32{1}}}},
	} {
		f.Add(must(rsvp.Encode(numbered(100), body)))
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		b := newBench(t)
		b.originate(east)
		b.establish(transit)
		b.receive(north, twoWay(north, here, 1, 2))
		if packet = slices.Clone(packet); len(packet) >= 4 {
			packet[2], packet[3] = 0, 0 // no checksum
		}
		for _, from := range []gmpls.NodeID{far, north, east, west} {
			b.engine.Receive(from, packet)
			b.queue.Advance(moment)
		}
		if !b.queue.Settle(time.Minute) {
			t.Error("the engine does not come to rest")
		}
		fed := map[gmpls.Endpoint]bool{}
		for x := range b.installed {
			if fed[x.Out] {
				t.Errorf("%v has two inputs", x.Out)
			}
			fed[x.Out] = true
		}
	})
}
