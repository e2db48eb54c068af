package lldp

import (
	"maps"
	"testing"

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
