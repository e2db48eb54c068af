package text

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

func tell(t *testing.T, file string, options Options) string {
	t.Helper()
	l, err := labfile.Parse(textfile.File{Name: "f", Text: file}, labfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := lab.Run(l, lab.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var told strings.Builder
	if err := Run(&told, result, options); err != nil {
		t.Fatal(err)
	}
	return told.String()
}

func TestManyServicesAreSummedUp(t *testing.T) {
	file := "links: [{ends: [A, B], channels: 39}]\nsteps:\n"
	for i := range 40 {
		file += fmt.Sprintf("  - add: {name: s%d, from: A, to: B}\n", i)
	}
	file += "  - cut: A-B\n  - repair: A-B\n"
	short := tell(t, file, Options{})
	for _, want := range []string{
		"order 40 services, one at a time: 39 up, 1 blocked", "the services that changed are now 39 down",
		"40 services: 39 up, 1 blocked.", "ROUTE\n  s39 ", "… and 30 more; --all shows them",
	} {
		if !strings.Contains(short, want) || strings.Count(short, "\n") > 35 {
			t.Fatalf("want few lines, and %q, in\n%s", want, short)
		}
	}
	if all := tell(t, file, Options{All: true}); strings.Count(all, "order s") != 40 || strings.Contains(all, "…") {
		t.Errorf("something is left out of\n%s", all)
	}
}

func TestANoteCannotSteerTheTerminal(t *testing.T) {
	if told := tell(t, `{nodes: [A], steps: [note: "a\e[2Jb"]}`, Options{}); !strings.Contains(told, "a\ufffd[2Jb") {
		t.Errorf("got %q", told)
	}
}

func TestTheProgressBarWaitsUntilARunIsLong(t *testing.T) {
	var shown strings.Builder
	var now time.Time
	bar := NewProgressBar(&shown, func() time.Time { return now })
	bar.Update("cuts", 1, 6)
	bar.Clear()
	now = now.Add(2 * time.Second)
	bar.Update("cuts", 2, 6)
	bar.Update("cuts", 3, 6)
	bar.Clear()
	const line = "[##########                    ] 2 of 6 cuts"
	if want := "\r" + line + "\r" + strings.Repeat(" ", len(line)) + "\r"; shown.String() != want {
		t.Errorf("got %q, want %q", shown.String(), want)
	}
}
