// Package lldp reads openconfig-lldp, for the device models that may have it. The
// device's data goes in, and what each port says and sees comes out.
package lldp

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

const (
	module     = "openconfig-lldp"
	interfaces = "lldp/interfaces/interface"
	// usualHello is the seconds between frames, usualHold how many of them make a time
	// to live, and helloSlack the seconds by which one may be late.
	usualHello, usualHold, helloSlack = 30, 4, 5
)

// AddTo returns a layout that also asks for LLDP, which a device may lack. It
// leaves the counters out, which change with every frame.
func AddTo(layout device.Layout) device.Layout {
	text := func(name string) *datatree.Schema { return datatree.Leaf(name, datatree.String) }
	state := func(leaves ...*datatree.Schema) *datatree.Schema {
		return datatree.ReadOnly(datatree.Container("state", leaves...))
	}
	neighbour := datatree.List("neighbor", []string{"id"}, text("id"),
		state(text("chassis-id"), text("system-name"), text("port-id"), datatree.Leaf("age", datatree.Uint64), text("last-update"), text("ttl")))
	layout.Schema = layout.Schema.With(datatree.Container(module+":lldp", state(text("chassis-id"), text("system-name")),
		datatree.Container("interfaces", datatree.List("interface", []string{"name"}, text("name"), state(text("name")),
			datatree.ReadOnly(datatree.Container("neighbors", neighbour))))))
	for _, path := range []string{"lldp/state/chassis-id", "lldp/state/system-name", interfaces + "/state/name", interfaces + "/neighbors"} {
		layout.Extras = append(layout.Extras, device.Subtree{Module: module, Path: path})
	}
	return layout
}

// Read returns the LLDP of each interface, by our name for its port.
func Read(tree *datatree.Node, ports device.Ports) map[gmpls.Port]crossconnect.LLDP {
	all := map[gmpls.Port]crossconnect.LLDP{}
	for _, entry := range tree.Entries(interfaces) {
		name := entry.Text("name")
		if port, ok := portOf(name, ports); ok {
			own := crossconnect.PortIdentity{Chassis: tree.Text("lldp/state/chassis-id"), System: tree.Text("lldp/state/system-name"), Port: name}
			all[port] = crossconnect.LLDP{Own: own, Neighbour: newest(speaking(entry.Entries("neighbors/neighbor/state")))}
		}
	}
	return all
}

// portOf goes by the name given for LLDP, or else by that of the input or our own.
func portOf(name string, ports device.Ports) (gmpls.Port, bool) {
	found := gmpls.Port(name)
	for port, names := range ports {
		if names.LLDP == name {
			return port, true
		} else if names.In == name {
			found = port
		}
	}
	return found, ports[found].LLDP == ""
}

// speaking leaves out the neighbours that have missed a frame, but for the one heard
// last. To go by last-update alone would alternate between two that both speak.
func speaking(neighbours []*datatree.Node) []*datatree.Node {
	seconds := func(n *datatree.Node, leaf string) uint64 {
		if value, err := strconv.ParseUint(n.Text(leaf), 10, 16); err == nil {
			return value
		}
		return 0 // It is absent, or beyond any time to live, as a date is.
	}
	latest := uint64(math.MaxUint64)
	for _, n := range neighbours {
		latest = min(latest, seconds(n, "last-update"))
	}
	return slices.DeleteFunc(neighbours, func(n *datatree.Node) bool {
		return seconds(n, "last-update") > max(latest, max(usualHello, seconds(n, "ttl")/usualHold)+helloSlack)
	})
}

// newest chooses among several neighbours by their age, since a device keeps the
// former one for its time to live after a fibre has moved. One that is only partly
// there, as in the middle of a stream's update, is unknown.
func newest(neighbours []*datatree.Node) (identity crossconnect.PortIdentity) {
	age := func(n *datatree.Node) uint64 {
		seconds, _ := strconv.ParseUint(n.Text("age"), 10, 64) // Absent ages tie.
		return seconds
	}
	slices.SortFunc(neighbours, func(a, b *datatree.Node) int { return cmp.Compare(age(a), age(b)) })
	if len(neighbours) == 0 || len(neighbours) > 1 && age(neighbours[0]) == age(neighbours[1]) {
		return identity
	}
	seen := crossconnect.PortIdentity{Chassis: neighbours[0].Text("chassis-id"), System: neighbours[0].Text("system-name"), Port: neighbours[0].Text("port-id")}
	if seen.Port == "" || seen.Chassis+seen.System == "" {
		return identity
	}
	return seen
}
