package chaos

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/internal/filekeys"
	"github.com/gmplsd/gmplsd/internal/lab"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const usualSteps = 24

// quickSeeds has the first of the ten seeds that every test run tries on each example network.
var quickSeeds = map[string]uint64{"wdm": 102, "flexgrid": 200, "sdh": 300, "otn": 400, "fibre": 500, "bundles": 605, "areas": 696, "layers": 800}

func example(t testing.TB, name string) *Network {
	t.Helper()
	file, err := textfile.Read("../../../examples/chaos-" + name + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	n, err := NewNetwork(file)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func TestQuickSeeds(t *testing.T) {
	for name, first := range quickSeeds {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			failures, _ := example(t, name).Run(Options{FirstSeed: first, Seeds: 10, Steps: usualSteps, Shrink: 1})
			for _, f := range failures {
				t.Errorf("a seed fails:\n%s", f.File)
			}
		})
	}
}

func TestRegressions(t *testing.T) {
	paths, err := filepath.Glob("testdata/regressions/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("there are no files: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			parsed, err := labfile.Load(path, labfile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			result, err := lab.Run(parsed, lab.Options{Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			if !result.Report.Passed() {
				t.Errorf("failures %+v, violations %+v", result.Report.Failures, result.Report.Violations)
			}
		})
	}
}

func TestSeedsRepeatAndMakeEveryStep(t *testing.T) {
	n, made := example(t, "wdm"), map[string]bool{}
	for seed := range uint64(100) {
		steps := n.generate(seed, usualSteps)
		if !reflect.DeepEqual(steps, n.generate(seed, usualSteps)) {
			t.Errorf("seed %d gives other steps the second time", seed)
		}
		if _, err := n.parse(steps); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		for _, s := range steps {
			made[s.verb] = true
		}
	}
	for verb := range strings.FieldsSeq(`add delete change command drain undrain cut degrade repair crash restart power-off power-on isolate
		control-loss control-delay control-jitter control-duplicates refuse disconnect lag lose-replies reboot remove-by-hand loop-by-hand
		control-mtu control-reach backup expect`) {
		if !made[verb] {
			t.Errorf("no seed has %s", verb)
		}
	}
}

func TestSeedsMakeEveryServiceKey(t *testing.T) {
	var made strings.Builder
	mutual := false
	for _, name := range []string{"wdm", "flexgrid", "layers"} {
		n := example(t, name)
		for seed := range uint64(300) {
			diverse := map[[2]string]bool{}
			for _, s := range n.generate(seed, usualSteps) {
				if s.verb == "add" || s.verb == "change" || s.verb == "restart" {
					made.WriteString(s.String())
				}
				if m := diversity.FindStringSubmatch(s.String()); m != nil {
					diverse[[2]string{m[1], m[2]}], mutual = true, mutual || diverse[[2]string{m[2], m[1]}]
				}
			}
		}
	}
	for _, key := range filekeys.ServiceKeys() {
		if !strings.Contains(made.String(), " "+key+": ") {
			t.Errorf("no order has %s", key)
		}
	}
	if !mutual || !strings.Contains(made.String(), "disk: old") {
		t.Errorf("no seed has two mutually diverse services (%v), or none restarts from an old disk", mutual)
	}
}

var diversity = regexp.MustCompile(`(?:name|service): (\w+),.*diverse-from: (\w+)`)

func TestShrinkingKeepsOnlyWhatTheFaultNeeds(t *testing.T) {
	steps := slices.Repeat([]step{{verb: "wait", value: "1s"}}, 20)
	steps[3] = step{verb: "add", keys: []string{"name: s1"}, options: []string{"priority: 1", "restore: true", "hold-off: 1s"}, nextIn: "1ms"}
	steps[17] = step{verb: "crash", value: "B", nextIn: "2ms"}
	s := shrinker{steps: steps, fault: fault{kind: "sought"}, try: func(steps []step) outcome {
		text := new(Network).file(steps)
		if strings.Contains(text, "restore") && strings.Contains(text, "B, next-in") {
			return outcome{faults: []fault{{kind: "other"}, {kind: "sought"}}, unread: -1}
		}
		return outcome{faults: []fault{{kind: "other"}}, unread: -1}
	}}
	s.shrink()
	if len(s.steps) != 2 || s.steps[0].String() != "add: {name: s1, restore: true}" || s.steps[1].String() != "{crash: B, next-in: 2ms}" {
		t.Errorf("shrunk to %v", s.steps)
	}
}

func TestAStepThatCannotBeReadIsFound(t *testing.T) {
	found := example(t, "wdm").try([]step{{verb: "wait", value: "1s"}, {verb: "delete", value: "s1"}})
	if found.unread != 1 {
		t.Errorf("got %+v, want the second step", found)
	}
}

func TestNetworkIsCopiedHoweverItIsWritten(t *testing.T) {
	topology, err := os.ReadFile("../../../examples/ireland.txt")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range []textfile.File{
		{Name: "steps-first", Text: "steps:\n- wait: 1s\nlinks:\n- ends: [NO, 007] # remark\n- ends: [007, Köln 2]\n"},
		{Name: "large", Text: "links:\n- &l {ends: [NO, 007], km: 5}\n- {<<: *l, ends: [007, Köln 2]}\nsteps:\n" + strings.Repeat("- wait: 1ms\n", 25_000)},
		{Name: "indented", Text: "---\n  links:\n    - &l {ends: [A, B], km: 5}\n    - {<<: *l, name: other}\n"},
		{Name: "json", Text: "{\n \"links\": [\n  {\"ends\": [\"A\", \"B\"]}\n ],\n \"steps\": []\n}"},
		{Name: "../../../examples/importer", Text: "import: ireland.txt\n"},
		{Name: "../../../examples/ireland.txt", Text: string(topology)},
	} {
		n, err := NewNetwork(file)
		if err != nil {
			t.Errorf("%s: %v", file.Name, err)
			continue
		}
		copied, err := n.parse(n.generate(1, usualSteps))
		if err != nil || !reflect.DeepEqual(copied.Nodes, n.lab.Nodes) || len(copied.Links) != len(n.lab.Links) {
			t.Errorf("%s was copied as\n%s%v", file.Name, n.text, err)
		}
	}
}

func BenchmarkSeed(b *testing.B) {
	for _, name := range []string{"wdm", "areas", "layers"} {
		b.Run(name, func(b *testing.B) {
			n, seed := example(b, name), uint64(0)
			for b.Loop() {
				seed++
				n.try(n.generate(seed, usualSteps))
			}
		})
	}
}
