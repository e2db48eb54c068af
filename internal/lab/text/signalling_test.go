package text

import (
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

// A setup is a Path and a Resv on each hop, and a calm network only refreshes.
func TestTheWholeTimelineCountsEachStepsSignalling(t *testing.T) {
	const file = `
links: [ends: [A, B], ends: [B, C], ends: [C, D]]
steps: [add: {name: s1, from: A, to: C}, wait: 2m]`
	l, err := labfile.Parse(textfile.File{Text: file}, labfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := lab.Run(l, lab.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for all, want := range map[bool]int{false: 0, true: 1} {
		var out strings.Builder
		if err := Run(&out, result, Options{All: all}); err != nil {
			t.Fatal(err)
		}
		if got := out.String(); strings.Count(got, "RSVP message") != want || strings.Count(got, "4 RSVP messages among 3 nodes") != want {
			t.Errorf("with All %v:\n%s", all, got)
		}
	}
}
