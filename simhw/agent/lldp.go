package agent

import (
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// lldpView is what LLDP on the supervisory channels shows at one instant.
type lldpView struct {
	system string
	// neighbours has every line port. The value is zero where none is heard.
	neighbours map[gmpls.Port]lldpNeighbour
}

type lldpNeighbour struct {
	system string
	port   gmpls.Port
}

// addLLDP has the models serve the state of openconfig-lldp too.
func (m *models) addLLDP() {
	text := func(name string) *datatree.Schema { return datatree.Leaf(name, datatree.String) }
	state := func(leaves ...*datatree.Schema) *datatree.Schema {
		return datatree.ReadOnly(datatree.Container("state", leaves...))
	}
	neighbour := datatree.List("neighbor", []string{"id"}, text("id"), state(text("id"), text("chassis-id"), text("system-name"), text("port-id")))
	m.schema = m.schema.With(datatree.Container("openconfig-lldp:lldp", state(text("chassis-id"), text("system-name")),
		datatree.Container("interfaces", datatree.List("interface", []string{"name"}, text("name"),
			datatree.Container("config", text("name")), state(text("name")), datatree.ReadOnly(datatree.Container("neighbors", neighbour))))))
	m.modules, m.lldp = append(m.modules, openConfig("openconfig-lldp", "1.1.0")), true
}

func readLLDP(hardware *simhw.Switch) lldpView {
	view := lldpView{hardware.Name(), map[gmpls.Port]lldpNeighbour{}}
	for _, port := range hardware.Ports() {
		if line, ok := hardware.Line(port); ok && port.Client() == 0 && line.Kind() != simhw.TDM {
			var heard lldpNeighbour
			if far, ok := hardware.Neighbour(port); ok {
				heard = lldpNeighbour{far.Switch.Name(), far.Port}
			}
			view.neighbours[port] = heard
		}
	}
	return view
}

func (v lldpView) put(tree *datatree.Node) {
	name := func(state *datatree.Node, system string) {
		state.Put("system-name", system)
		state.Put("chassis-id", "simhw/"+system)
	}
	name(tree.Make("lldp/state"), v.system)
	for port, heard := range v.neighbours {
		if entry := makeNamed(tree, "lldp/interfaces/interface", string(port)); heard != (lldpNeighbour{}) {
			state := entry.Make("neighbors/neighbor", "1").Make("state")
			name(state, heard.system)
			state.Put("id", "1")
			state.Put("port-id", string(heard.port))
		}
	}
}
