package document

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// outline gives all that a reader of the tree can see.
func outline(v *Value, to *strings.Builder) *strings.Builder {
	if fmt.Fprintf(to, "%q@%d=%d%q", v.key, v.keyLine, v.kind, v.text); v.kind != null {
		fmt.Fprintf(to, "@%d", v.Line)
	}
	to.WriteString("(")
	for _, part := range v.parts {
		outline(part, to)
	}
	to.WriteString(")\n")
	return to
}

// wantAsLibrary has the library judge the stream reader.
func wantAsLibrary(t *testing.T, name, text string) {
	t.Helper()
	want, wantErr := newYAMLReader("f").withLibrary(text)
	got, err := newYAMLReader("f").asStream(text)
	if (err == nil) != (wantErr == nil) {
		t.Errorf("%q: got error %v, want %v", name, err, wantErr)
	} else if err == nil {
		if got, want := outline(got, new(strings.Builder)).String(), outline(want, new(strings.Builder)).String(); got != want {
			t.Errorf("%q: got\n%.600s\nwant\n%.600s", name, got, want)
		}
	}
}

var forms = []string{
	"a: 1\nb:\n- 2\n-\n- - 3\n  - x: 4\n    y:\nc:\n  d: ~\n  e: null\n  f: 'null'\n",
	"%YAML 1.2\n---\n# c\na: b # d\n\n\ne: f#g\nh: http://i:1/\n...\n",
	"--- \n  a: [1, [2, 3], {b: c, d}, e: f, 'g', \"h\",]\n  i: {\"j\":1, k: , l: [ ]}\n",
	"a: [one two,\n  three\n  four, # c\n  five\n]\nb: {c: 1,\n  d: 2}",
	"a: one\n  two\n\n  three\nb:\n  four\n  five\nc: -1\nd: ?x\ne: 10:20\nf: a, b [c]",
	"a: \"one \\\"two\\\" \\u00e9\\n\n  three\\\n  \\ four\"\nb: 'it''s\n  five'\n\"c d\" : 1\n'e': Köln",
	"a: |\n  one\n   two\n\n  # three\nb: >-\n  four\n  five\n\n  six\nc:\n  - |2\n      seven\n  - d: |+\n      eight\n\n    e: 1\n",
	"a: &x {b: 1, c: 2}\nd:\n  <<: *x\n  c: 3\ne: &y\n  - 1\nf: [*y, &z 2, *z]\ng: {<<: [*x, {h: 1}]}\ni:\n- &w\n  j: 1\n- *w\nk: &v\n- 1\n",
	"a: !!str 12\nb: !!seq\n  - 1\nc: &x !!map {d: 1}\ne: *x\n\"<<\": 1\n",
	"- &k a: 1\n  b: *k\n-   c: 1\n    d:\t2\t\n",
	"word", "[]", "a: 1\n---\n",
	// Each of these is refused.
	"", "# c\n---\n", "a: 1\n---\nb: 2", "a: [1, 2\n", "a: {b: 1]", "a:\n\t- b\n", "a: *x", "a: !include b", "a: b: c", "a: 'b", "a: \"\\q\"",
	"a: 1\n b: 2", "a:\n    b: 1\n  c: 2", "a: 1\n- b", "- a\nb: 1", "a: - b", "a: [1,,2]", "a: {km: 1,200}", "a: {<<: 3}", "a: [1] b", "a: 1\nb\n", "a: @b",
	strings.Repeat("[", 40), strings.Repeat("- ", 40), strings.Repeat("a: 1\n", maxKeys+1), strings.Repeat("k", 300) + ": 1",
}

func TestTheStreamReaderReadsEachFormAsTheLibraryDoes(t *testing.T) {
	for _, text := range forms {
		wantAsLibrary(t, text[:min(len(text), 60)], text)
	}
}

func TestTheStreamReaderReadsTheProjectsFilesAsTheLibraryDoes(t *testing.T) {
	files := 0
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".yaml" {
			data, _ := os.ReadFile(path)
			if file, err := textfile.Decode(path, data); err == nil {
				wantAsLibrary(t, path, plainSpaces(file.Text))
				files++
			}
		}
		return err
	})
	if err != nil || files < 50 {
		t.Errorf("%d files, %v", files, err)
	}
}

// All that is allocated bounds the peak, whenever the collector runs.
func TestMemoryIsASmallMultipleOfTheSize(t *testing.T) {
	const size = 2 * maxForLibrary
	fill := func(unit string) string { return strings.Repeat(unit, size/len(unit)) }
	for name, text := range map[string]string{
		"flow list":    "a: [" + fill("1,") + "]",
		"block list":   fill("-\n"),
		"mappings":     fill("- {a: b}\n"),
		"long keys":    strings.Repeat("{"+strings.Repeat("k", maxKeyLength)+": ", 30) + "[" + strings.Repeat("1,", 100_000) + "]" + strings.Repeat("}", 30),
		"folded lines": "a: " + fill(" b\n"),
		"JSON":         "[" + fill("1,") + "1]",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		parse(t, text)
		runtime.ReadMemStats(&after)
		if ratio := (after.TotalAlloc - before.TotalAlloc) / size; ratio > 80 && name != "long keys" || ratio > 200 {
			t.Errorf("%s: %d bytes for each byte", name, ratio)
		}
	}
}

func TestLimitsOnValuesAndRepeatedText(t *testing.T) {
	p := jsonParser{budget: budget{maxValues - 2}, file: "f", cursor: cursor{text: "[1,\n2]", line: 1}}
	if _, err := p.value("", 0); err == nil || err.Error() != "f:2: the file has more than 5000000 values" {
		t.Errorf("got %v", err)
	}
	text := "a: &x " + strings.Repeat("x", 1<<20) + "\nb: [" + strings.Repeat("*x, ", 40) + "]"
	if _, err := Parse(textfile.File{Name: "f", Text: text}); err == nil || !strings.Contains(err.Error(), "32 MiB of text") {
		t.Errorf("got %v", err)
	}
}

func FuzzStream(f *testing.F) {
	for _, text := range forms {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		v, err := newYAMLReader("f").asStream(text)
		if _, explained := errors.AsType[*textfile.Problem](err); !explained && (err != nil || v == nil) {
			t.Errorf("got %v, %v", v, err)
		}
	})
}
