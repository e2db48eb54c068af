package document

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

func parse(t *testing.T, text string) *Value {
	t.Helper()
	v, err := Parse(textfile.File{Name: "f", Text: text})
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestNamesStayAsTyped(t *testing.T) {
	got, err := ListOf(Name)(parse(t, `[NO, 007, Köln, 1.50, 0x1F, null, True, 1e3, 1_000, .inf, 2001-01-01, 'a b', !!str 12]`))
	want := []string{"NO", "007", "Köln", "1.50", "0x1F", "null", "True", "1e3", "1_000", ".inf", "2001-01-01", "a b", "12"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestValuesKnowTheirLines(t *testing.T) {
	for _, text := range []string{"{\n\t\"a\": 1,\n\n\t\"b\": [2,\n3]}", "# c\na: 1\nb:\n  - 2\n  - 3\n"} {
		root := parse(t, text)
		lines, _ := ListOf(func(v *Value) (int, error) { return v.Line, nil })(root.Get("b"))
		if root.Get("a").Line != 2 || !slices.Equal(lines, []int{4, 5}) {
			t.Errorf("%q: a is on line %d and b on %v", text, root.Get("a").Line, lines)
		}
	}
}

func TestNonBreakingSpacesMayLayAFileOut(t *testing.T) {
	root := parse(t, strings.ReplaceAll("links:\n~ -~name:~a~b\n~ ~ km: 3\nnext:~1", "~", "\u00a0"))
	var name, km string
	err := root.Get("links").Each(func(v *Value) error {
		return v.Mapping("a link", Keys{"name": Into(&name, Text), "km": Into(&km, Text)})
	})
	if err != nil || name != "a\u00a0b" || km != "3" || root.Get("next") == nil {
		t.Errorf("got %q, %q, %v", name, km, err)
	}
}

func TestAliasesAndMerges(t *testing.T) {
	root := parse(t, "a: &x {km: 1, line: two}\nb: {<<: *x, km: 3}\nc: *x")
	for key, want := range map[string]string{"b": "3 two", "c": "1 two"} {
		var km, line string
		err := root.Get(key).Mapping("it", Keys{"km": Into(&km, Text), "line": Into(&line, Text)})
		if err != nil || km+" "+line != want {
			t.Errorf("%s: got %s %s, %v", key, km, line, err)
		}
	}
}

func TestUnitsAsPeopleWriteThem(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "10ms": 10 * time.Millisecond, "10\u00a0MS": 10 * time.Millisecond, "50µs": 50 * time.Microsecond,
		"2.5 seconds": 2500 * time.Millisecond, "5 min": 5 * time.Minute, "1h 30m": 90 * time.Minute,
	} {
		if got, err := Duration(24 * time.Hour)(parse(t, text)); err != nil || got != want {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"120", "120.0", "0120", "1.2E2", "+120km", "120 KM", `"120"`, "120000 m"} {
		if got, err := Number(0, 1000, Units{"km": 1, "m": 0.001})(parse(t, text)); err != nil || got != 120 {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
}

func TestMalformedDocuments(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	var indented string
	for i := 1; i < 40; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 8)+"x")
		indented += strings.Repeat(" ", i) + "a:\n"
	}
	for _, c := range []struct{ name, text, want string }{
		{"f", "", "f: the file is empty"},
		{"f", "# nothing\n---\n", "f: the file is empty"},
		{"f", "a: 1\n---\nb: 2", "f:3: a second document"},
		{"f", "a: 1\nb: [1, 2\n", "f:2: not valid YAML"},
		{"f", "a:\n\t- b\n", "f:2: not valid YAML: indent with spaces, not tabs"},
		{"f", "a: 1\nb: *x", `f:2: no anchor "&x"`},
		{"f", "a: &x [*x]", `f:1: no anchor "&x"`},
		{"f", "a: !include b", `f:1: the tag "!include"`},
		{"f", "a: {<<: 3}", "f:1: << needs a mapping"},
		{"f", bomb, "f:7: aliases repeat more than"},
		{"f", indented, "f:33: lists and mappings are nested"},
		{"f", strings.Repeat("[", 20_000), "f:1: lists and mappings are nested"},
		{"f", strings.Repeat("[", 50) + strings.Repeat("]", 50), "f:1: lists and mappings are nested"},
		{"f", strings.Repeat("- ", 20_000), "f:1: lists and mappings are nested"},
		{"f", strings.Repeat("wait: 1s\n", 2000), "f:1001: a mapping has more than 1000 keys"},
		{"f", strings.Repeat("k", 300) + ": 1", "f:1: a key is longer"},
		{"f", strings.Repeat("#", maxYAML+1), "f: YAML may be at most 8 MiB long"},
		{"f.json", "{\n\"a\": [1,\n2}\n}", "f.json:3: not valid JSON"},
		{"f.json", "{\n\"a\": [1,\n", "f.json:2: not valid JSON: unexpected end"},
	} {
		if _, err := Parse(textfile.File{Name: c.name, Text: c.text}); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestLongListsAreNotLargeMappings(t *testing.T) {
	if v := parse(t, "steps:\n"+strings.Repeat("- a: 1\n  b:\n    c: 2\n", 2*maxKeys)); v.Get("steps").Len() != 2*maxKeys {
		t.Errorf("got %d items", v.Get("steps").Len())
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a: [1, {b: c}]", `{"a": [null, 1.5]}`, "a: &x {b: 1}\nc: {<<: *x}", "? a\n: |\n  b\n", "%YAML 1.2\n---\n- !!str a"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		v, err := Parse(textfile.File{Name: "f.json", Text: text})
		if _, explained := errors.AsType[*textfile.Problem](err); !explained && (err != nil || v == nil) {
			t.Errorf("got %v, %v", v, err)
		}
	})
}
