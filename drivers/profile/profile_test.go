package profile_test

import (
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"
	"golang.org/x/text/encoding/unicode"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/profile"
	"github.com/gmplsd/gmplsd/gmpls"
)

// selective is a wavelength switch that uses all that a profile can say.
const selective = `cross-connects:
  list: /acme-wss:wss/channels/channel
  keys: id
  config: {id: $index, label: $name, from: $input, to: $output, band/low: $lower-ghz, band/high: $upper-ghz, enabled: true}
  state: {actual/from: $input, actual/status: UP}
  types: {id: uint32, band/low: decimal, band/high: decimal, enabled: boolean}
signals:
  - list: /acme-wss:wss/ports/port
    keys: name
    state: {name: $input, los: false}
    types: {los: boolean}
  - list: /acme-ocm:slices/slice
    keys: [port, low, high]
    state: {port: $input, low: $lower-mhz, high: $upper-mhz, dbm: $power}
    types: {low: uint64, high: uint64, dbm: decimal}
    loss-threshold: -20 dBm
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestAProfileWithSpectrumMarksAndState(t *testing.T) {
	model := must(profile.New(must(profile.Parse("acme.yaml", []byte(selective))), device.Ports{"east": {In: "1", Out: "2"}}))
	tree := datatree.New(model.Layout().Schema)
	learn := func(document string) {
		t.Helper()
		if err := tree.Learn(nil, &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(document)}}); err != nil {
			t.Fatal(err)
		}
	}
	band := gmpls.Endpoint{Port: "east", Resource: gmpls.Resource{Spectrum: gmpls.Spectrum{Low: 193081250, High: 193118750}}}
	x := gmpls.CrossConnect{In: band, Out: gmpls.Endpoint{Port: "c1"}}
	learn(`{"wss": {"channels": {"channel": [{"id": 1, "label": "theirs", "from": "c9", "to": "c8"}]}}}`)
	entry := must(model.Create(tree, x))
	want := `{"id":2,"label":"gmplsd-2","from":"1","to":"c1","band":{"low":193081.25,"high":193118.75},"enabled":true}`
	if got := string(entry.Value(gnmi.Encoding_JSON).GetJsonVal()); got != want {
		t.Errorf("wrote %s\nwant  %s", got, want)
	}
	for _, step := range []struct {
		state          string
		switched, down bool
	}{{`{}`, false, true}, {`{"from": "1", "status": "TUNING"}`, true, true}, {`{"status": "acme-wss:UP"}`, true, false}} {
		learn(`{"wss": {"channels": {"channel": [{"id": 2, "actual": ` + step.state + `}]}}}`)
		want := device.Connection{CrossConnect: x, Entry: entry, Ours: true, Configured: true, Switched: step.switched, Down: step.down}
		if got := model.Connections(tree); len(got) != 2 || got[0].Ours || got[0].Unmarked || got[1] != want {
			t.Errorf("with %s got %+v", step.state, got)
		}
	}

	learn(`{"wss": {"ports": {"port": [{"name": "1", "los": false}, {"name": "2", "los": false}, {"name": "west", "los": true}]}},
		"slices": {"slice": [{"port": "1", "low": "193081250", "high": "193118750", "dbm": "-19"}]}}`)
	if got, want := model.Signals(tree, nil), (device.Signals{{Port: "east"}: gmpls.SignalOK, {Port: "west"}: gmpls.SignalFail, band: gmpls.SignalOK}); !reflect.DeepEqual(got, want) {
		t.Errorf("got the signals %v, want %v", got, want)
	}

	if _, err := model.Create(tree, gmpls.CrossConnect{In: gmpls.Endpoint{Port: "east"}, Out: x.Out}); !errors.Is(err, device.ErrOtherTechnology) {
		t.Errorf("for a whole fibre got %v", err)
	}
	x.In.Resource.Spectrum.High++
	if _, err := model.Create(tree, x); err == nil || !strings.Contains(err.Error(), "too coarse") {
		t.Errorf("for an edge between two steps got %v", err)
	}
}

func TestErrorsGiveTheFileTheLineAndTheCause(t *testing.T) {
	for _, c := range [][3]string{
		{"  keys: id", "  kyes: id", `p.yaml:3: unknown key "kyes" in cross-connects (known: list, keys,`},
		{"  keys: id", "  keys: id\n  Keys: id", `p.yaml:4: "keys" is given twice, first on line 3`},
		{"  keys: id\n", "", `p.yaml:1: cross-connects needs "keys"`},
		{"keys: id", "keys: number", `p.yaml:3: the key "number" must be`},
		{"keys: id", "keys: enabled", `p.yaml:3: one of the keys must be $input`},
		{"/acme-wss:wss/channels", "/wss/channels", "p.yaml:2: the path of a list begins with its module"},
		{"channels/channel", "channels/channel[id]", "p.yaml:2: \"/acme-wss:wss/channels/channel[id]\" is not a path"},
		{"to: $output", "to: $out", `p.yaml:4: unknown variable "$out"`},
		{"to: $output, ", "", "p.yaml:4: config needs a leaf that is $output"},
		{"band/high: $upper-ghz", "band/high: 7", "p.yaml:4: config needs both a lower and an upper"},
		{"enabled: true", "enabled: maybe", `p.yaml:4: "maybe" is not true or false`},
		{"label: $name", "band: $name", `p.yaml:4: "band" is described in two different ways`},
		{"id: uint32", "id: int", `p.yaml:6: the type of "id" must be`},
		{"id: uint32", "ident: uint32", `p.yaml:6: "ident" has a type, but`},
		{"  state: {actual/from: $input, actual/status: UP}\n", "", `p.yaml:1: cross-connects needs "state" or "switch-time"`},
		{"  keys: id", "  keys: id\n  switch-time: 50", "p.yaml:4: switch-time must be a time such as 50ms"},
		{"los: false", "los: $input", "p.yaml:10: the type of \"los\" cannot hold $input"},
		{"-20 dBm", "-200", "p.yaml:16: a power of -200 dBm is not between"},
		{"wss/ports/port", "wss/channels/channel", `p.yaml:8: "channel" is described in two`},
		{"keys: name", "keys: [name", "this is not YAML"},
		{"keys: name", "keys: &k name", "p.yaml:9: a profile cannot have YAML anchors"},
		{"keys: name", "keys: n\xe4me", "p.yaml:9: this is not UTF-8"},
		{selective, "# nothing\n", "p.yaml: the file is empty"},
	} {
		if _, err := profile.Parse("p.yaml", []byte(strings.Replace(selective, c[0], c[1], 1))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestAProfileMayBeSavedByAnyEditor(t *testing.T) {
	text, want := string(must(os.ReadFile("polatis.yaml"))), must(profile.Load("polatis.yaml"))
	for name, variant := range map[string]string{
		"Windows": "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"),
		"UTF-16":  must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)),
		"typed":   strings.NewReplacer("50ms", "50 ms", "-35", "−35\u00a0dBm", "signals:", "Signals:", "$power", `"$Power"`).Replace(text),
	} {
		if got, err := profile.Parse(name, []byte(variant)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

// FuzzProfile also uses what it accepts, since a tree panics on a path that its
// schema lacks.
func FuzzProfile(f *testing.F) {
	f.Add([]byte(selective))
	f.Add(must(os.ReadFile("polatis.yaml")))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := profile.Parse("p.yaml", data)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "p.yaml:") {
				t.Errorf("the error %q does not name the file", err)
			}
			return
		}
		model, err := profile.New(p, device.Ports{"c1": {In: "1", Out: "2"}})
		if err != nil {
			return
		}
		tree, client := datatree.New(model.Layout().Schema), gmpls.Endpoint{Port: "c1"}
		if _, err := model.Create(tree, gmpls.CrossConnect{In: client, Out: client}); err == nil {
			tree.Value(gnmi.Encoding_JSON_IETF)
			model.Connections(tree)
			model.Signals(tree, nil)
		}
	})
}
