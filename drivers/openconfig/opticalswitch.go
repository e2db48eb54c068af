package openconfig

import (
	"cmp"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/datatree"
)

// OpticalSwitch is a module that was proposed to OpenConfig, and not merged.
const OpticalSwitch = "openconfig-optical-switch"

// PortConnections is its list of cross-connects.
const PortConnections = "optical-switch/port-connections/port-connection"

// The slots in which an optical switch has our ports, under our own names,
// unless it is configured otherwise. A port's component is named slot/port.
const (
	InputSlot       = "in"
	OutputSlot      = "out"
	SupervisorySlot = "osc"
)

// OXC returns the schema of an optical switch with the components of its ports.
func OXC() *datatree.Schema {
	slot, port := text("slot"), text("port")
	ends := []*datatree.Schema{slot, port, text("peer-slot"), text("peer-port")}
	return datatree.Container("", components(),
		datatree.Container(OpticalSwitch+":optical-switch", datatree.Container("port-connections",
			datatree.List("port-connection", []string{"slot", "port"}, slot, port, config(ends...), state(ends...)))))
}

// PortConnection joins two ports of an optical switch, each written slot/port.
type PortConnection struct{ Port, Peer string }

// ReadPortConnection reads the "config" or the "state" side of a list entry.
// Unless that names a peer, it returns zero.
func ReadPortConnection(entry *datatree.Node, side string) PortConnection {
	slot, peer := entry.Text("slot"), entry.Child(side)
	if peer.Text("peer-port") == "" {
		return PortConnection{}
	}
	return PortConnection{Port: slot + "/" + entry.Text("port"), Peer: cmp.Or(peer.Text("peer-slot"), slot) + "/" + peer.Text("peer-port")}
}

// AddTo configures the connection in a tree, in place of any from its port, and
// returns its entry.
func (c PortConnection) AddTo(tree *datatree.Node) *datatree.Node {
	slot, port, _ := strings.Cut(c.Port, "/")
	peerSlot, peerPort, _ := strings.Cut(c.Peer, "/")
	entry := tree.Renew(PortConnections, slot, port)
	entry.Put("config/slot", slot)
	entry.Put("config/port", port)
	entry.Put("config/peer-slot", peerSlot)
	entry.Put("config/peer-port", peerPort)
	return entry
}
