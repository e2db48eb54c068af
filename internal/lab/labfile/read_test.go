package labfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/service"
	"github.com/gmplsd/gmplsd/internal/textfile"
)

const everything = `
Steps:
  - ADD: {name: 007, from: NO, to: 10.0.0.3, from-port: C2, to-port: c9, signal: OCh, thz: 193.1THz, direction: One-Way,
          routing: shortest, provides: client, restore: yes, revertive: true, wait-to-restore: 2 min, hold-off: 20 ms, retry: false}
  - together: [cut: {srlg: 7}, repair: {link: east, from: Köln}]
  - expect: {service: 007, route: NO Köln 1.50, failed-links: []}
  - wait: 1h
  - delete: 007
  - add: {name: 007, from: NO, to: Köln}
  - snapshot: last
links:
  - {ends: [NO, Köln], srlg: 7}
  - {name: east, ends: [Köln, 1.50], km: 120.2 km, line: DWDM-50, channels: 8, srlg: [9, 7, 9], colours: [0, 31], supervisory: off}
nodes:
  - {name: NO, lat: 1 N, lon: 0, clients: 2, message-time: 0}
  - {name: Köln, lat: 0, lon: 0}
defaults: {node: {switch-time: 1s}, link: {line: dwdm-100}}
`

func parse(t *testing.T, text string) *Lab {
	t.Helper()
	lab, err := Parse(textfile.File{Name: "f", Text: text}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return lab
}

func describe(l *Link) string {
	line := l.Line.Spec()
	return fmt.Sprintf("%s %v km, metric %d, {%s %d}, %v %v %#x", l.Name, l.KM, l.Metric, line.Name, line.Channels, l.Supervisory, l.SRLGs, l.Colours)
}

func same[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func TestEveryKeyIsRead(t *testing.T) {
	lab := parse(t, everything)
	n, l := lab.Nodes, lab.Links
	same(t, *n[0], Node{Name: "NO", ID: firstID, Place: n[0].Place, SwitchTime: time.Second, DetectTime: 3 * time.Millisecond, Clients: 2})
	same(t, *n[2], Node{Name: "1.50", ID: firstID + 2, SwitchTime: time.Second, DetectTime: 3 * time.Millisecond, MessageTime: 50 * time.Microsecond})
	same(t, describe(l[0]), "NO-Köln 111.2 km, metric 112, {dwdm-100 0}, true [7] 0x0")
	same(t, describe(l[1]), "east 120.2 km, metric 121, {dwdm-50 8}, false [7 9] 0x80000001")
	same(t, l[1].Delay(), 601*time.Microsecond)
	for i, want := range []Action{
		Add{n[0], n[2], service.Order{
			Name: "007", To: "1.50", FromPort: 2, ToPort: 9, Signal: gmpls.Signal{Type: "och", Centre: 193_100_000}, OneWay: true,
			SetupPriority: 4, HoldPriority: 4, Restore: true, HoldOff: 20 * time.Millisecond, Revertive: true, WaitToRestore: 2 * time.Minute,
		}},
		Together{Cut{Fibres{Links: l}}, Repair{Fibres{Links: l[1:], From: n[1]}}},
		Expect{Service: "007", Route: Route{Nodes: []string{"NO", "Köln", "1.50"}}, FailedLinks: []string{}},
		Wait(time.Hour), Delete{"007"}, Add{n[0], n[1], service.NewOrder("007", "Köln")}, Snapshot("last"),
	} {
		same(t, lab.Steps[i].Action, want)
	}
}

func TestAnImportTakesDefaultsAndChanges(t *testing.T) {
	dir := t.TempDir()
	topology := "NODES (\nA ( 0 0 )\nB ( 1 0 )\nC\n)\nLINKS (\nL ( A B )\nL ( B C )\n)\nDEMANDS (\nD ( A C )\n)"
	if err := os.WriteFile(filepath.Join(dir, "t.txt"), []byte(topology), 0o600); err != nil {
		t.Fatal(err)
	}
	read := func(text string) (*Lab, error) {
		return Parse(textfile.File{Name: filepath.Join(dir, "f"), Text: "import: t.txt\n" + text}, Options{Demands: true})
	}
	lab, err := read("defaults: {link: {km: 5, channels: 4}}\nlinks: [{name: A-B, metric: 9}]\ndemands: [{from: B, to: A}]\nsteps: [delete: D]")
	if err != nil {
		t.Fatal(err)
	}
	same(t, describe(lab.Links[0]), "A-B 111.2 km, metric 9, {dwdm-50 4}, true [] 0x0")
	same(t, describe(lab.Links[1]), "B-C 5 km, metric 5, {dwdm-50 4}, true [] 0x0")
	order := service.NewOrder("B_A", "A")
	order.Restore, order.Revertive, order.WaitToRestore = true, true, demandWaitToRestore
	same(t, lab.Steps[1].Action, Action(Add{lab.Nodes[1], lab.Nodes[0], order}))
	same(t, len(lab.Steps), 3)

	for text, want := range map[string]string{
		"links: [ends: [A, B]]":       `f:2: link "A-B" is imported`,
		"links: [{name: B-A, km: 1}]": `f:2: unknown link "B-A"; did you mean "A-B"?`,
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestADefaultOfAnotherKindOfLineIsLeftOut(t *testing.T) {
	lab := parse(t, `
defaults: {link: {channels: 4, reserved: [[191.3, 191.4]]}}
links: [{ends: [A, B], line: dwdm-100}, {ends: [B, C], line: flexgrid}, {ends: [C, D], line: otu2}]`)
	var got []string
	for _, link := range lab.Links {
		spec := link.Line.Spec()
		got = append(got, fmt.Sprint(spec.Name, " ", spec.Channels, " ", len(spec.Reserved)))
	}
	same(t, got, []string{"dwdm-100 4 1", "flexgrid 0 1", "otu2 0 0"})
}

func TestANodeWithoutLinksIsWarnedOf(t *testing.T) {
	lab := parse(t, "nodes:\n  - Oslo\n  - Bergen\nlinks: [ends: [Oslo, Bergn]]")
	same(t, fmt.Sprint(lab.Warnings), "[f:3: node Bergen has no links]")
}

func TestAGuessedEncodingIsWarnedOfForEachFile(t *testing.T) {
	dir := t.TempDir()
	for name, data := range map[string]string{"lab": "import: net\nlinks: [ends: [K\xf6ln, Bonn]]", "net": "NODES (\nK\xf6ln\n)"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string][]string{"lab": {"lab:2", "net:2"}, "net": {"net:2"}} {
		lab, err := Load(filepath.Join(dir, name), Options{})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, warning := range lab.Warnings {
			got = append(got, filepath.Base(warning.String()))
		}
		same(t, got, want)
	}
}

func TestALooseAccentMakesNoSecondNode(t *testing.T) {
	same(t, len(parse(t, "links: [ends: [A, Ko\u0308ln], ends: [Köln, B]]\nsteps: [cut: A-Köln]").Nodes), 3)
}

// Each case is a file whose last line is at fault, and how the cause begins.
func TestErrors(t *testing.T) {
	const (
		link  = "links:\n  - {ends: [Oslo, Bergen], "
		steps = "defaults: {node: {clients: 2}}\nlinks: [ends: [Oslo, Bergen], ends: [Bergen, Voss]]\nsteps:\n"
		add   = steps + "  - add: {name: s1, from: Oslo, to: Bergen, "
		added = add + "retry: true}\n"
	)
	for _, c := range [][2]string{
		{"link: []", `unknown key "link" in a lab file; did you mean "links"?`},
		{"- a", "a lab file must be written as key: value, but this is a list"},
		{"links: []\nLinks: []", `"links" is given twice in a lab file, first on line 1`},
		{"{\"links\": [],\n\"links\": []}", `"links" is given twice`},
		{"import: absent.txt", "cannot import absent.txt: "},
		{"defaults: {link: {name: x}}", `unknown key "name" in the link defaults`},
		{"defaults: {link: {channels: 97}}", "a dwdm-50 line"},
		{"nodes:\n  - A\n  - name: A", `node "A" is already listed on line 2`},
		{"nodes: [names: A]", `unknown key "names" in a node; did you mean "name"?`},
		{"nodes: [clients: 1]", `a node needs "name"`},
		{"nodes:\n  - name: A\n    role: client\n    adapters: {line: otu2, count: 1}", "a node with role client cannot have adapters"},
		{"defaults: {node: {role: client, adapters: {line: otu2, count: 1}}}", "a node with role client cannot have adapters"},
		{"defaults: {node: {adapters: {line: otu2, count: 1}}}\nnodes:\n  - {name: A, role: client, adapters: null}\n  - {name: B, role: client}", "a node with role client cannot have adapters, since it advertises no links: take back"},
		{"nodes: [{name: A, lat: 1}]", `a node with coordinates needs "lon"`},
		{"nodes: [{name: A, lat: 91, lon: 0}]", "lat must be from -90 to 90"},
		{"nodes: [{name: A, clients: 0}]", "clients must be from 1 to 65535"},
		{"nodes: [{name: A, switch-time: 10}]", "switch-time must be a time with its unit"},
		{"nodes: [{name: A, detect-time: -1ms}]", "detect-time cannot be negative"},
		{`nodes: ["a\eb"]`, `the name "a\x1bb" has a control character`},
		{"nodes: [" + strings.Repeat("a", 256) + "]", "the name"},
		{"links: {ends: [A, B]}", "links must be a list"},
		{"links: [A-B]", `a link must be written as key: value, but this is "A-B"`},
		{"links: [km: 1]", `a link needs "ends"`},
		{"links: [ends: [A]]", "ends must be a list of two nodes"},
		{"links: [ends: [A, A]]", "a link cannot join A to itself"},
		{link + "km: 1}\n  - ends: [Oslo, Bergen]", `link "Oslo-Bergen" is already listed on line 2`},
		{link + "kms: 3}", `unknown key "kms" in a link; did you mean "km"?`},
		{link + "km: -1}", "km must be from 0 to 100000"},
		{link + "km: 1e999}", "km must be from 0 to 100000"},
		{link + "km: .nan}", `km must be a number, not ".nan"`},
		{link + `km: "1,200"}`, `km "1,200" is ambiguous`},
		{link + "km: 3 miles}", `km "3 miles" has a unit that does not belong here`},
		{link + "km: [1]}", "km must be a single value"},
		{link + "km: }", "km needs a value"},
		{link + "metric: 1.5}", "metric must be a whole number"},
		{link + "colours: [32]}", "colours must be from 0 to 31"},
		{link + "supervisory: maybe}", "supervisory must be true or false"},
		{link + "line: dwdm50}", `unknown line "dwdm50"; did you mean "dwdm-50"?`},
		{link + "name: c1}", `a link cannot be named "c1"`},
		{steps + "  - cutt: Oslo-Bergen", `unknown key "cutt" in a step; did you mean "cut"?`},
		{steps + "  - wait:1s", `a step must be written as key: value, but this is "wait:1s"; put a plain space after the colon`},
		{"links: [{ends: [A, B], km: 1,200}]", `km "1,200" is ambiguous: write a decimal point, and no commas`},
		{steps + "  - add: {name: s9, from: A, to: B, thz: 193,1 THz}", `thz "193,1 THz" is ambiguous`},
		{"modes: [{gbps: 400, ghz: 75}]", `a mode needs "reach-km"`},
		{"nodes: [{name: A, adapters: {line: fibre, count: 1}}]", "no layer lies below a fibre"},
		{"nodes: [{name: A, adapters: {line: otu2, count: 1, over: vc-4}}]", "the line otu2 cannot go over vc-4"},
		{"nodes: [{name: A, may-call: [A]}]", "may-call is for a node with role client"},
		{"nodes: [{name: A, clients: 1, port-limits: [{ports: c2, contending: true}]}]", "A has no port c2"},
		{"nodes: [{name: A, port-limits: [{ports: c2}]}]", "the port limit limits nothing"},
		{link + "reserved: [191.3, 191.5]}", "each range is its lower and its upper edge"},
		{link + "protection: 1+1}", `link "Oslo-Bergen": 1+1 pairs the fibres`},
		{link + "fibres: 2}\n  - {name: Oslo-Bergen/2, ends: [A, B]}", `a link cannot be named "Oslo-Bergen/2"`},
		{link + "fibres: 2}\nsteps: [cut: Oslo-Bergen/3]", `there is no fibre "Oslo-Bergen/3"`},
		{link + "fibres: 2}\nsteps: [swap: [Oslo-Bergen, Oslo-Bergen/1]]", "Oslo-Bergen is a bundle"},
		{steps + "  - swap: Oslo-Bergen", "swap takes two fibres"},
		{steps + "  - drain: Olso", `unknown link or node "Olso"; did you mean "Oslo"?`},
		{steps + "  - control-loss: 20", "control-loss must be from 0 to 1"},
		{steps + "  - control-mtu: -1", "control-mtu must be from 0 to 65535"},
		{steps + "  - control-reach: neighbors", `unknown control-reach "neighbors"; did you mean "neighbours"?`},
		{steps + "  - backup: Olso", `unknown node "Olso"`},
		{steps + "  - backup: Bergen\n  - restart: {node: Oslo, disk: old}", "there is no old copy of the disk of Oslo"},
		{steps + "  - power-on: Oslo", "Oslo has power already"},
		{steps + "  - power-off: Oslo\n  - restart: Oslo", "Oslo has had no power since line 4"},
		{added + "  - crash: Oslo\n  - delete: s1", "the controller of Oslo has been stopped since line 5"},
		{added + "  - command: {service: s1, do: force}", "lockout, force and manual need a protecting route"},
		{added + "  - change: {service: s1, to: Voss}", "a service keeps its name, ends and direction"},
		{added + "  - change: {service: s1, from-port: c3}", "Oslo has no port c3"},
		{added + "  - add: {name: s2, from: Voss, to: Oslo, diverse-from: s1}", "diverse-from needs a service of the same head-end"},
		{add + "signal: waveban}", `unknown signal "waveban"; did you mean "waveband"?`},
		{add + "avoid: {links: Oslo-Voss}}", `unknown link "Oslo-Voss"`},
		{add + "protection: segment, segments: [Oslo, Bergen]}", "each segment is a list of nodes"},
		{add + "setup-priority: 1, priority: 2}", "the setup priority cannot be higher"},
		{steps + "  - {}", "the step is empty"},
		{steps + "  - cut: Oslo-Bergen\n    wait: 1s", "a step does one thing"},
		{steps + "  - cut: Oslo-Bergn", `unknown link "Oslo-Bergn"; did you mean "Oslo-Bergen"?`},
		{steps + "  - cut: Bergen-Oslo", `unknown link "Bergen-Oslo"; did you mean "Oslo-Bergen"?`},
		{steps + "  - cut: {link: Oslo-Bergen, from: Voss}", "Voss is not an end of link Oslo-Bergen"},
		{steps + "  - repair: {srlg: 7}", "no link is in SRLG 7"},
		{steps + "  - repair: {from: Oslo}", "give a link"},
		{steps + "  - wait: 99999999999h", "wait can be at most 168h"},
		{steps + "  - together: []", "together needs a list of steps"},
		{steps + "  - together: [wait: 1s]", "wait, expect, snapshot, note and together cannot"},
		{steps + "  - snapshot: end", `the snapshot "end" is always taken last`},
		{steps + "  - snapshot: a\n  - snapshot: a", `snapshot "a" is already taken on line 4`},
		{steps + "  - add: {name: s, from: Oslo}", `a service needs "to"`},
		{steps + "  - add: {name: s, from: Oslo, to: bergen}", `unknown node "bergen"; did you mean "Bergen"?`},
		{steps + "  - add: {name: s, from: Oslo, to: Oslo}", "a service cannot go from Oslo to itself"},
		{add + "thz: 193.123}", "193.123 THz"},
		{add + "thz: 1550}", "thz must be from 100 to 400"},
		{add + "to-port: c3}", "Bergen has no port c3"},
		{add + "from-port: 1}", `"1" is not a client port`},
		{add + "direction: oneway}", `unknown direction "oneway"; did you mean "one-way"?`},
		{add + "revertive: true}", "revertive needs restore"},
		{add + "restore: true, wait-to-restore: 1s}", "wait-to-restore needs revertive"},
		{added + "  - add: {name: s1, from: Voss, to: Oslo}", `there is already a service "s1", ordered on line 4`},
		{added + "  - delete: s2", `unknown service "s2"; did you mean "s1"?`},
		{added + "  - delete: s1\n  - delete: s1", `service "s1" was deleted on line 5`},
		{added + "  - together: [delete: s1, add: {name: s1, from: Voss, to: Oslo}]", `service "s1" is still being deleted`},
		{added + "  - expect: {service: s1}", "say what to expect"},
		{added + "  - expect: {alarm: link-faild}", `unknown alarm "link-faild"; did you mean "link-failed"?`},
		{added + "  - expect: {alarm: {kind: link-faild}}", `unknown kind "link-faild"`},
		{link + "metric: 4294967295}", "metric must be from 1 to 4294967294"},
		{added + "  - expect: {state: up}", `this expectation needs "service"`},
		{added + "  - expect: {service: s1, state: upp}", `unknown state "upp"; did you mean "up"?`},
		{added + "  - expect: {service: s1, route: Oslo Bergn}", `unknown node "Bergn"`},
		{added + "  - expect: {failed-links: [Voss]}", `unknown link "Voss"`},
	} {
		want := fmt.Sprintf("f:%d: %s", 1+strings.Count(c[0], "\n"), c[1])
		if _, err := Parse(textfile.File{Name: "f", Text: c[0]}, Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s\ngot  %v\nwant %s", c[0], err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(everything)
	examples, _ := filepath.Glob("../../../examples/*/*.yaml")
	for _, path := range examples {
		text, _ := os.ReadFile(path)
		f.Add(string(text))
	}
	f.Add(`{"links": [{"ends": ["A", "B"]}], "demands": [{"from": "A", "to": "B"}], "steps": [{"cut": "A-B"}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(strings.ToLower(text), "import") {
			t.Skip("it would read whatever file it names")
		}
		lab, err := Parse(textfile.File{Name: "f", Text: text}, Options{})
		if _, explained := errors.AsType[*textfile.Problem](err); err != nil && !explained {
			t.Fatalf("the error has no position: %v", err)
		}
		if err == nil && slices.ContainsFunc(lab.Steps, func(s Step) bool { return s.Action == nil }) {
			t.Error("a step does nothing")
		}
	})
}

// The time for each step stays level, however long the file is.
func BenchmarkParse(b *testing.B) {
	for _, count := range []int{3_000, 30_000} {
		steps := strings.Repeat(`{"add": {"name": "s", "from": "A", "to": "B"}}, {"wait": "1s"}, {"delete": "s"},`+"\n", count/3)
		asJSON := `{"links": [{"ends": ["A", "B"]}], "steps": [` + steps + `{"wait": "1s"}]}`
		for _, file := range []textfile.File{{Name: "JSON", Text: asJSON}, {Name: "YAML", Text: "# not JSON\n" + asJSON}} {
			b.Run(fmt.Sprintf("%s/steps=%d", file.Name, count), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := Parse(file, Options{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*count), "µs/step")
			})
		}
	}
}
