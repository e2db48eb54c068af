package ladder

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/capture"
	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAServiceHasItsOwnMessagesOnce(t *testing.T) {
	const text = `
links: [{ends: [A, B]}, {ends: [B, C]}, {ends: [A, C], km: 900}, {ends: [C, D]}]
steps:
  - add: {name: s1, from: A, to: C, restore: true}
  - add: {name: s2, from: C, to: D}
  - wait: 100s
  - together: [cut: B-C, cut: C-D]`
	var file bytes.Buffer
	must(lab.Run(must(labfile.Parse(textfile.File{Text: text}, labfile.Options{})), lab.Options{Capture: &file}))
	var packets []capture.Message
	reader := must(capture.NewReader(&file, capture.ReaderOptions{}))
	for m, err := reader.Next(); err == nil; m, err = reader.Next() {
		packets = append(packets, m)
	}
	// Each node's capture is read in its own time.
	slices.SortStableFunc(packets, func(a, b capture.Message) int { return a.To.Compare(b.To) })
	var traffic Traffic
	for _, m := range packets {
		traffic.Record(m.Time, m.Packet)
		traffic.Record(m.Time.Add(time.Millisecond), m.Packet)
		m.Payload = m.Payload[:len(m.Payload)/2]
		traffic.Record(m.Time, m.Packet)
	}

	var got [][]string
	for _, e := range must(traffic.Episodes("s1")) {
		var rungs []string
		for _, r := range e.Rungs {
			rungs = append(rungs, r.Kind+" "+string("?ABCD"[r.From.As4()[3]])+string("?ABCD"[r.To.As4()[3]]))
		}
		got = append(got, rungs)
	}
	if len(got) != 2 || !slices.Equal(got[0], []string{"Path AB", "Path BC", "Resv CB", "Resv BA"}) {
		t.Fatalf("got %q, want a setup and a recovery", got)
	}
	for rung, want := range map[string]bool{"ChannelStatus CB": true, "Notify BA": true, "Path AC": true, "Resv CA": true, "ChannelStatus DC": false} {
		if slices.Contains(got[1], rung) != want {
			t.Errorf("the recovery is %q; that it has %s should be %v", got[1], rung, want)
		}
	}
	if episodes := must(traffic.Episodes("s3")); len(episodes) != 0 {
		t.Errorf("a service that never was has %v", episodes)
	}
}
