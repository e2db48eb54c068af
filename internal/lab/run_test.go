package lab

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/internal/lab/labfile"
	"github.com/gmplsd/gmplsd/internal/testenv"
	"github.com/gmplsd/gmplsd/internal/textfile"
	"github.com/gmplsd/gmplsd/simhw"
)

// triangle has a spur, C-D, that no route can avoid. Its steps begin on line 3.
const triangle = "links: [ends: [A, B], ends: [B, C], ends: [A, C], ends: [C, D]]\nsteps:\n"

func parse(tb testing.TB, text string) *labfile.Lab {
	tb.Helper()
	lab, err := labfile.Parse(textfile.File{Name: "f", Text: text}, labfile.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return lab
}

func run(tb testing.TB, text string, options Options) *runner {
	tb.Helper()
	r := newRunner(parse(tb, text), options)
	if err := r.run(); err != nil {
		tb.Fatal(err)
	}
	return r
}

func TestTheSameSeedGivesTheSameBytes(t *testing.T) {
	output := func(seed uint64) []byte {
		var all bytes.Buffer
		result, err := Run(parse(t, Demo().Text), Options{Seed: seed, Capture: &all})
		if err != nil {
			t.Fatal(err)
		}
		if err := result.Report.WriteJSON(&all); err != nil {
			t.Fatal(err)
		}
		return all.Bytes()
	}
	first := output(1)
	if !bytes.Equal(first, output(1)) {
		t.Error("two runs differ in their report or their capture")
	}
	if bytes.Equal(first, output(2)) {
		t.Error("the seed changes nothing")
	}
}

func TestEachExpectationCanFail(t *testing.T) {
	const before = triangle + `  - add: {name: s, from: A, to: B, restore: true}
  - add: {name: dark, from: A, to: B}
  - cut: A-B
  - add: {name: never, from: A, to: B, thz: 191.35}
`
	cases := [][2]string{
		{"service: dark, state: up", "dark is down (no light on A-B), expected up"},
		{"service: dark, reason: fire", `dark has the reason "no light on A-B", expected one with "fire"`},
		{"service: s, route: A-B", "s has the route [A-C, B-C], expected [A-B]"},
		{"service: s, route: A B", "s has the route [A, C, B], expected [A, B]"},
		{"service: s, thz: 193.1", "s is sent on 191.35 THz, expected 193.10 THz"},
		{"service: s, outages: 0", "s has had 2 outages"},
		{"service: s, outage-below: 1ms", "s had an outage of"},
		{"service: dark, outage-below: 1h", "dark is dark now"},
		{"service: s, setup-below: 1ms", "s took"},
		{"service: never, setup-below: 1h", "never has never been up"},
		{"failed-links: []", "the failed links are [A-B], expected []"},
		{"alarms: 0", "the alarms are [link-failed at A, link-failed at B], expected 0"},
		{"cross-connects: 0", "the switches have 10 cross-connects, expected 0"},
		{"ted-links: 9", "the TED of A has 3 links, expected 9"},
	}
	text := before
	for _, c := range cases {
		text += "  - expect: {" + c[0] + "}\n"
	}
	got := run(t, text, Options{}).Report
	if got.Passed() || len(got.Failures) != len(cases) {
		t.Fatalf("got %+v", got.Failures)
	}
	for i, c := range cases {
		if f := got.Failures[i]; f.Line != 7+i || !strings.HasPrefix(f.Text, c[1]) {
			t.Errorf("%s: got %+v, want %s", c[0], f, c[1])
		}
	}
}

func TestEventsHaveEachChangeOfState(t *testing.T) {
	const add = "  - add: {name: s, from: A, to: B, restore: true}\n"
	var got []string
	for _, e := range run(t, triangle+add+"  - cut: A-B\n  - delete: s\n"+add, Options{}).Report.Events {
		got = append(got, e.State)
	}
	if want := strings.Fields("setting-up up down up setting-up up"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCutEachLetsServicesRevertInBetween(t *testing.T) {
	r := run(t, triangle+`  - add: {name: far, from: A, to: D, restore: true, revertive: true, wait-to-restore: 3s}
  - add: {name: patient, from: A, to: C, restore: true, revertive: true, wait-to-restore: 1s, hold-off: 4s}
  - add: {name: plain, from: B, to: C}
`, Options{CutEach: true})
	var got []string
	for _, c := range r.Report.Cuts {
		got = append(got, fmt.Sprint(c.Link, " ", c.Hit, c.Restored, c.LostServices, time.Duration(c.WorstOutage).Truncate(time.Second)))
	}
	if want := []string{"A-B 0 0 [] 0s", "B-C 1 0 [plain] 0s", "A-C 2 2 [] 4s", "C-D 1 0 [far] 0s"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if far := r.Report.Snapshots["end"].Services["far"]; !r.Report.Passed() || !slices.Equal(far.Route, []string{"A-C", "C-D"}) {
		t.Errorf("got %+v, and the violations %v", far, r.Report.Violations)
	}
}

func TestCutEachWaitsUntilARepairIsSeen(t *testing.T) {
	got := run(t, "defaults: {link: {supervisory: false}}\n"+triangle+
		"  - add: {name: s, from: A, to: B, restore: true}\n", Options{CutEach: true}).Report
	// With A-B still thought failed, the service would have nowhere to go from B-C.
	if got.Cuts[1].Restored != 1 || len(got.Snapshots["end"].Alarms) != 0 {
		t.Errorf("got the cuts %v and the alarms %v", got.Cuts, got.Snapshots["end"].Alarms)
	}
}

func TestCutEachDoesNotRepairWhatTheFileCut(t *testing.T) {
	got := run(t, triangle+"  - cut: {link: A-B, from: B}\n", Options{CutEach: true}).Report
	if len(got.Cuts) != 3 || len(got.Snapshots["end"].Alarms) != 2 {
		t.Errorf("got the cuts %v and the alarms %v", got.Cuts, got.Snapshots["end"].Alarms)
	}
}

func TestAServiceThatIsUpWithoutLightIsAViolation(t *testing.T) {
	r := run(t, triangle+"  - add: {name: s, from: A, to: B}\n", Options{})
	// A cross-connect goes behind the controller's back.
	tail := r.network.Service("s").To.Switch
	tail.Apply(simhw.Batch{Remove: tail.Installed()[:1]}, func(error) {})
	r.queue.Advance(r.lab.Nodes[1].SwitchTime)
	r.snapshot("robbed")
	if v := r.Report.Violations; r.Report.Passed() || !strings.Contains(v[0].Text, `"s" is said to be up`) {
		t.Errorf("got %v", v)
	}
}

func TestANetworkThatNeverGetsQuietEndsTheRun(t *testing.T) {
	r := newRunner(parse(t, "nodes: [A]\nsteps: [snapshot: unreached]"), Options{})
	var restless *timer.Timer
	restless = r.queue.NewClock().NewTimer(func() { restless.Start(time.Second) })
	restless.Start(0)
	if err := r.run(); err != nil || r.Report.Passed() || len(r.Report.Snapshots) != 1 {
		t.Errorf("got %+v, %v", r.Report, err)
	}
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestACaptureThatCannotBeWrittenIsAnError(t *testing.T) {
	if _, err := Run(parse(t, triangle), Options{Capture: fullDisk{}}); err == nil || !strings.Contains(err.Error(), errFull.Error()) {
		t.Errorf("got %v", err)
	}
}

func TestTsharkDissectsEveryMessageOfARun(t *testing.T) {
	var captured bytes.Buffer
	result, err := Run(parse(t, triangle+`  - add: {name: s, from: A, to: D, restore: true}
  - cut: A-C
  - repair: A-C
  - delete: s
`), Options{Capture: &captured})
	if err != nil {
		t.Fatal(err)
	}
	pcap := filepath.Join(t.TempDir(), "run.pcap")
	if err := os.WriteFile(pcap, captured.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	testenv.WellFormed(t, pcap)
	frames := map[string]int{}
	for _, fields := range testenv.Fields(t, pcap, "frame", "frame.protocols") {
		frames[fields[0]]++
	}
	rsvp, lmp, ospf := frames["raw:ip:rsvp"], frames["raw:ip:udp:lmp"], frames["raw:ip:ospf"]
	if min(rsvp, lmp, ospf) == 0 || rsvp+lmp+ospf != result.Messages {
		t.Errorf("of %d messages, tshark saw %v", result.Messages, frames)
	}
}

// mesh is a square of nodes, named from 0.0, each joined to those beside it.
func mesh(side int) string {
	text := "links:\n"
	for i := range side {
		for j := range side - 1 {
			text += fmt.Sprintf("  - ends: [%d.%d, %[1]d.%[3]d]\n  - ends: [%[2]d.%[1]d, %[3]d.%[1]d]\n", i, j, j+1)
		}
	}
	return text
}

// Each order finds the labels that the others have chosen taken, but only on one fibre.
func TestABurstOfOrdersFillsABundle(t *testing.T) {
	text := "links: [{ends: [A, B], fibres: 3, channels: 4}]\nsteps:\n- together:\n"
	for i := range 12 {
		text += fmt.Sprintf("  - add: {name: s%d, from: A, to: B}\n", i)
	}
	result, err := Run(parse(t, text+"- expect: {cross-connects: 48}"), Options{})
	if err != nil || !result.Report.Passed() {
		t.Errorf("got %v, %+v", err, result)
	}
}
