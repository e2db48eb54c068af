package study

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

func parse(tb testing.TB, text string) *labfile.Lab {
	tb.Helper()
	lab, err := labfile.Parse(textfile.File{Name: "lab.yaml", Text: text}, labfile.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return lab
}

func run(t *testing.T, text string, plan Plan) *Result {
	t.Helper()
	result, err := Run(parse(t, text), plan)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func erlangB(load Erlang, channels int) float64 {
	b := 1.0
	for n := 1; n <= channels; n++ {
		b = float64(load) * b / (float64(n) + float64(load)*b)
	}
	return b
}

func TestOneLinkBlocksAsErlangSays(t *testing.T) {
	result := run(t, "links: [{ends: [A, B], channels: 8}]", Plan{Loads: []Erlang{8, 5}, Policies: []Policy{Shortest}, Requests: 2000, Seed: 1})
	for i, load := range []Erlang{5, 8} {
		if p, want := result.Points[i], erlangB(load, 8); p.Load != load || want < p.Low || want > p.High || p.High-p.Low > 0.1 {
			t.Errorf("got %+v, want a narrow interval around %.4f at %v Erlang", p, want, load)
		}
	}
}

// trunk is a number of free channels.
type trunk int

func (free *trunk) admit(request) (release func() error, err error) {
	if *free == 0 {
		return nil, nil
	}
	*free--
	return func() error { *free++; return nil }, nil
}

func TestIntervalsHoldTheTruthNineteenTimesInTwenty(t *testing.T) {
	const runs, channels, load = 300, 30, 27
	source := traffic{services: make([]Service, 1), nodes: make([]*labfile.Node, 2)}
	held, truth := 0, erlangB(load, channels)
	for seed := range uint64(runs) {
		p := Point{Load: load, Requests: 3000}
		if err := p.measure(new(trunk(channels)), source.poisson(load, seed), func() error { return nil }); err != nil {
			t.Fatal(err)
		}
		if p.Low <= truth && truth <= p.High {
			held++
		}
	}
	if share := float64(held) / runs; share < 0.91 || share > 0.99 {
		t.Errorf("%d of %d intervals hold the true blocking", held, runs)
	}
}

func TestNoBlockingProvesNoZero(t *testing.T) {
	var b batches
	for i := range 1000 {
		b.add(i%Batches, true)
	}
	if low, high := b.interval(); low > 1e-12 || math.Abs(high-0.00383) > 1e-5 {
		t.Errorf("got %v to %v, want Wilson's 0 to 0.00383", low, high)
	}
}

func TestBurstsThatHitBothPoliciesCancel(t *testing.T) {
	better, worse := Point{Requests: 1000, Blocked: 225}, Point{Requests: 1000, Blocked: 245}
	for batch := range Batches {
		better.counted[batch], worse.counted[batch] = tally{100, 5 * batch}, tally{100, 5*batch + 1 + 2*(batch%2)}
	}
	// The differences are 0.02 ± 0.01, so the standard error is 0.01/3.
	if more, margin := worse.Difference(better); math.Abs(more-0.02) > 1e-9 || math.Abs(margin-student*0.01/3) > 1e-9 {
		t.Errorf("got %v ± %v", more, margin)
	}
}

func TestUsualLoadsAndServicesSuitTheLines(t *testing.T) {
	for file, want := range map[string]string{
		"links: [{ends: [A, B], channels: 10}]":                                                            "{signal: och}",
		"links: [{ends: [A, B], line: stm-16}]":                                                            "{signal: vc-4}",
		"links: [{ends: [A, B], line: otu2}]":                                                              "{signal: odu0}",
		"links: [{ends: [A, B], line: fibre, fibres: 4}]":                                                  "{signal: fibre}",
		"links: [{ends: [A, B], line: flexgrid, slots: 40}]":                                               "{ghz: 37.5}",
		"links: [{ends: [A, B], line: flexgrid, slots: 40}]\nmodes: [{gbps: 400, ghz: 75, reach-km: 600}]": "{gbps: 400}",
	} {
		result := run(t, file, Plan{Policies: []Policy{LeastBlocking}, Requests: 100})
		first, last := result.Points[0], result.Points[len(result.Points)-1]
		if result.Services[0].Text != want || len(result.Points) != len(usualLoads) || first.Blocking() > 0.2 || last.Blocking() <= first.Blocking() {
			t.Errorf("%s: got %+v", file, result)
		}
	}
}

func TestDemandsChooseTheEndsAndASeedRepeats(t *testing.T) {
	const islands = "links: [{ends: [A, B]}, {ends: [C, D]}]\ndemands: [{from: A, to: B}]"
	plan := Plan{Loads: []Erlang{3}, Policies: Policies(), Requests: 100}
	all := run(t, islands, plan)
	if all.Points[0].Blocking() < 0.5 || len(all.Warnings) != 1 || !strings.Contains(all.Warnings[0], "even the empty network") {
		t.Errorf("between all pairs: %+v", all)
	}
	if again := run(t, islands, plan); !reflect.DeepEqual(again, all) || all.Points[0].Blocked != all.Points[1].Blocked {
		t.Errorf("the same requests gave %+v and %+v", all, again)
	}
	plan.Demands = true
	if some := run(t, islands, plan); some.Points[0].Blocked > 0 || some.Warnings != nil {
		t.Errorf("between the demands' ends: %+v", some)
	}
}

func TestNamesStayText(t *testing.T) {
	result := Result{Points: []Point{{Policy: Shortest, Load: 5, Requests: 100, High: 0.04}}}
	for name, want := range map[string]string{
		"=1+1": "'=1+1", " @x": "' @x", "a;-2": "a;'-2", `Köln, "<b>" & co`: `Köln, "<b>" & co`, "nobel-eu": "nobel-eu",
	} {
		var table, picture bytes.Buffer
		if result.WriteCSV(&table, name) != nil || result.WriteSVG(&picture, name) != nil {
			t.Fatal("nothing is written")
		}
		if rows, err := csv.NewReader(&table).ReadAll(); err != nil || rows[1][0] != want {
			t.Errorf("%s: got %q, %v", name, rows, err)
		}
		var svg struct {
			Texts []string `xml:"text"`
		}
		if err := xml.Unmarshal(picture.Bytes(), &svg); err != nil || svg.Texts[0] != "Blocking on "+name {
			t.Errorf("%s: got %q, %v", name, svg.Texts, err)
		}
		if text := picture.String(); !strings.HasPrefix(text, SVGStart) || strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
			t.Errorf("a point with no blocking gives %s", text)
		}
	}
}

func TestABarThatRunsOffTheScaleHasNoCap(t *testing.T) {
	for low, caps := range map[float64]int{0.012: 2, 0.007: 1, 0: 1} {
		result := Result{Points: []Point{{Policy: Shortest, Load: 160, Requests: 1000, Blocked: 20, Low: low, High: 0.03}}}
		var picture strings.Builder
		if err := result.WriteSVG(&picture, "n"); err != nil || strings.Count(picture.String(), "h8") != caps {
			t.Errorf("from %g: got %v, and not %d caps in %s", low, err, caps, &picture)
		}
	}
}
