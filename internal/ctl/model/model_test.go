package model

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/goyang/pkg/yang"
)

const shapes = `module m { namespace "m"; prefix m;
  container services { list service { key name;
    leaf name { type leafref { path "../config/name"; } }
    container config {
      leaf name { type string; }
      leaf priority { type uint8; }
      leaf-list via { type string; }
      container avoid { leaf-list srlgs { type uint32; } }
    }
    container state { config false; leaf status { type string; } }
    container segments { list segment { key index;
      leaf index { type leafref { path "../config/index"; } }
      container config { leaf index { type uint8; } leaf-list nodes { type string; } }
    } }
  } }
}`

func TestKeysOfEveryShapeComeFromTheSchema(t *testing.T) {
	modules := yang.NewModules()
	if err := modules.Parse(shapes, "m.yang"); err != nil {
		t.Fatal(err)
	}
	module, errs := modules.GetModule("m")
	if errs != nil {
		t.Fatal(errs)
	}
	words := map[string][]string{"avoid-srlgs": {"7,8", "9"}, "priority": {"03"}, "segments": {"A,B", "C"}, "via": {"X"}}
	var got []string
	for _, key := range newSchema(module.Dir["services"], nil, nil).Keys() {
		value, err := key.Encode(words[key.Name])
		if err != nil {
			t.Fatal(key.Name, err)
		}
		got = append(got, strings.Join(key.steps, "/")+" "+string(value))
	}
	want := []string{
		`config/avoid/srlgs [7,8,9]`,
		`config/priority 3`,
		`segments {"segment":[{"config":{"index":1,"nodes":["A","B"]},"index":1},{"config":{"index":2,"nodes":["C"]},"index":2}]}`,
		`config/via ["X"]`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestKeysAreOrderedAsPeopleDo(t *testing.T) {
	want := []string{"", "s", "s2", "s2a", "s10", "s19", "s100", "t1", "10.0.0.9", "10.0.0.10"}
	got := slices.Clone(want)
	slices.Reverse(got)
	if slices.SortFunc(got, CompareKeys); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestTreePassesOverWhatANewerServerAdds(t *testing.T) {
	var tree Tree
	err := tree.Merge([]byte(`{"gmpls:gmpls": {"new": 1, "alarms": {"alarm": [
		{"id": "x", "state": {"id": "x", "new": [{}], "time-created": "1000000000"}}]}}}`))
	got, _ := json.Marshal(tree.At(At("alarms")))
	if want := `[{"id":"x","time-created":"1970-01-01T00:00:01Z"}]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func FuzzTree(f *testing.F) {
	f.Add(`{"name": "s", "state": {"route": ["A"], "thz": "193.1"}, "hops": {"hop": [{"index": 1}]}}`)
	f.Add(`{"state": {"thz": "x", "restore": {}}, "hops": {"hop": [{}]}}`)
	f.Fuzz(func(t *testing.T, value string) {
		var tree Tree
		services := At("services")
		_ = tree.Apply(&gnmi.Notification{Update: []*gnmi.Update{
			{Path: services.Path("s"), Val: &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonIetfVal{JsonIetfVal: []byte(value)}}},
		}})
		if _, err := json.Marshal(tree.At(services)); err != nil {
			t.Error(err)
		}
	})
}
