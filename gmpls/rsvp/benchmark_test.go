package rsvp_test

import (
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// typicalPath asks for a wavelength over six links, and offers 96.
func typicalPath() *rsvp.Path {
	path := &rsvp.Path{
		Session: session, Hop: rsvp.Hop{Node: head, Interface: link}, Refresh: 30 * time.Second,
		Explicit: slices.Repeat(rsvp.Route{rsvp.LinkSubobject(link)}, 6), LabelSets: rsvp.Including(band(96)),
		SessionAttribute: &rsvp.SessionAttribute{Name: "Oslo-Rome"}, NotifyRequests: []gmpls.NodeID{head},
		SenderDescriptor: rsvp.SenderDescriptor{
			Sender: sender, Recorded: rsvp.Route{rsvp.LinkSubobject(link)}, SuggestedLabel: channel1, UpstreamLabel: channel1,
		},
	}
	path.SetRequest(gmpls.Request{Encoding: gmpls.EncodingLambda, Switching: gmpls.SwitchingLambda, Traffic: tenGig})
	return path
}

func TestLabelsCostNoAllocationEach(t *testing.T) {
	allocations := func(labels int) float64 {
		path := typicalPath()
		path.LabelSets = rsvp.Including(band(labels))
		data := must(rsvp.Encode(rsvp.Envelope{}, path))
		return testing.AllocsPerRun(20, func() {
			_, body, _ := parse(t, data)
			if got := body.(*rsvp.Path).LabelSets[0].Labels(1); len(got) != labels {
				t.Errorf("got %d labels, want %d", len(got), labels)
			}
		})
	}
	if few, many := allocations(8), allocations(96); many > few {
		t.Errorf("96 labels take %v allocations, and 8 take %v", many, few)
	}
}

func BenchmarkEncodePath(b *testing.B) {
	path := typicalPath()
	b.ReportAllocs()
	for b.Loop() {
		must(rsvp.Encode(rsvp.Envelope{}, path))
	}
}

func BenchmarkDecodePath(b *testing.B) {
	data := must(rsvp.Encode(rsvp.Envelope{}, typicalPath()))
	b.ReportAllocs()
	for b.Loop() {
		must(rsvp.Decode(data))
	}
}

func BenchmarkReceive(b *testing.B) {
	for _, body := range []rsvp.Body{typicalPath(), &rsvp.Hello{Source: 1}} {
		data := must(rsvp.Encode(rsvp.Envelope{}, body))
		b.Run(body.Type().String(), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := rsvp.Parse(must(rsvp.Decode(data))); err != nil || rsvp.VerifyChecksum(data) != nil {
					b.Fatal("the message is refused")
				}
			}
		})
	}
}

func BenchmarkFilter96Labels(b *testing.B) {
	labels := band(96)
	sets := rsvp.Including(labels)
	b.ReportAllocs()
	for b.Loop() {
		sets.Filter(labels)
	}
}
