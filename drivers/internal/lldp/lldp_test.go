package lldp

import (
	"fmt"
	"maps"
	"testing"

	"github.com/openconfig/gnmi/proto/gnmi"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

func TestEachPortHasItsNewestWholeNeighbour(t *testing.T) {
	tree := datatree.New(AddTo(device.Layout{Schema: datatree.Container("")}).Schema)
	tree.Put("lldp/state/system-name", "here")
	hear := func(at, system, port, age string) {
		state := tree.Make(interfaces, at).Make("neighbors/neighbor", system).Make("state")
		state.Put("system-name", system)
		state.Put("port-id", port)
		state.Put("age", age)
	}
	hear("osc-1", "former", "p1", "500")
	hear("osc-1", "present", "p2", "3")
	hear("west", "not that port's", "p3", "1")
	hear("in-2", "one", "p4", "7")
	hear("in-2", "another", "p5", "7")
	hear("north", "half there", "", "1")
	got := Read(tree, device.Ports{"west": {LLDP: "osc-1"}, "east": {In: "in-2"}})
	own := func(name string) crossconnect.PortIdentity {
		return crossconnect.PortIdentity{System: "here", Port: name}
	}
	want := map[gmpls.Port]crossconnect.LLDP{
		"west": {Own: own("osc-1"), Neighbour: crossconnect.PortIdentity{System: "present", Port: "p2"}},
		"east": {Own: own("in-2")}, "north": {Own: own("north")},
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestANeighbourThatHasFallenSilentGivesWay(t *testing.T) {
	for name, c := range map[string]struct{ older, younger, want string }{
		"swapped back":            {`"last-update": "3"`, `"last-update": "40"`, "older"},
		"swapped":                 {`"last-update": 40`, `"last-update": 3`, "younger"},
		"both speak":              {`"last-update": 1`, `"last-update": 29`, "younger"},
		"both speak, seldom":      {`"last-update": 1`, `"last-update": 55, "ttl": 240`, "younger"},
		"both are silent":         {`"last-update": 50`, `"last-update": 90`, "older"},
		"a date, and not seconds": {`"last-update": 1700000000`, `"last-update": 1700000050`, "younger"},
		"negative":                {`"last-update": -1`, `"last-update": -1`, "younger"},
	} {
		tree := datatree.New(AddTo(device.Layout{Schema: datatree.Container("")}).Schema)
		text := fmt.Sprintf(`{"interfaces": {"interface": [{"name": "west", "neighbors": {"neighbor": [
			{"id": "1", "state": {"system-name": "older", "port-id": "p", "age": 500, %s}},
			{"id": "2", "state": {"system-name": "younger", "port-id": "p", "age": 100, %s}}]}}]}}`, c.older, c.younger)
		if err := tree.Learn(datatree.Path("lldp"), &gnmi.TypedValue{Value: &gnmi.TypedValue_JsonVal{JsonVal: []byte(text)}}); err != nil {
			t.Fatal(err)
		}
		if got := Read(tree, nil)["west"].Neighbour.System; got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
