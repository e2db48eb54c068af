package openconfig

import (
	"path"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
)

// The status of a port is that of its component, or of an interface on it.
const (
	// ComponentStatus is the leaf of a component that says whether it is up.
	ComponentStatus = "state/oper-status"

	interfacesModule   = "openconfig-interfaces"
	platformPortModule = "openconfig-platform-port"
	interfaceList      = "interfaces/interface"
	interfaceStatus    = "state/oper-status"
	interfacePort      = "state/hardware-port"
)

// darkness is the power, in dBm, of an input that is known to have no light.
const darkness = -60

// WithInterfaces adds to the schema of a device the status of its interfaces.
func WithInterfaces(root *datatree.Schema) *datatree.Schema {
	return root.With(datatree.Container(interfacesModule+":interfaces",
		datatree.List("interface", []string{"name"}, text("name"), state(text("oper-status"), text(platformPortModule+":hardware-port")))))
}

// PortStatuses returns the subtrees that Inputs needs, beside the power.
func PortStatuses() []device.Subtree {
	return []device.Subtree{
		{Module: Platform, Path: path.Join(Components, ComponentStatus)},
		{Module: interfacesModule, Path: path.Join(interfaceList, interfaceStatus)},
		{Module: interfacesModule, Path: path.Join(interfaceList, interfacePort)},
	}
}

// Inputs reads the input power of components.
type Inputs struct {
	darkReading *float64
	// down has the components whose interfaces are down.
	down map[string]bool
}

// ReadInputs returns those of a tree. A darkReading, if set, is what the device
// gives for an input with no light.
func ReadInputs(tree *datatree.Node, darkReading *float64) Inputs {
	inputs := Inputs{darkReading, map[string]bool{}}
	for _, entry := range tree.Entries(interfaceList) {
		port, status := entry.Text(interfacePort), entry.Text(interfaceStatus)
		if down, seen := inputs.down[port]; down || !seen {
			inputs.down[port] = is(status, "DOWN") || is(status, "LOWER_LAYER_DOWN")
		}
	}
	return inputs
}

// Power returns that of a component, in dBm, if it is known. A port that is down
// is dark if it has no reading or, as some devices give it, one of 0 dBm. Any other
// reading counts for more than the status.
func (i Inputs) Power(component *datatree.Node) (dBm float64, known bool) {
	dBm, err := strconv.ParseFloat(component.Text(InputPower), 64)
	known = err == nil
	status := component.Text(ComponentStatus)
	down := is(status, "INACTIVE") || is(status, "DISABLED")
	if down && !known || known && (dBm == 0 && (down || i.down[component.Text("name")]) || i.darkReading != nil && dBm == *i.darkReading) {
		return darkness, true
	}
	return dBm, known
}

// is compares an identity, which devices write with its module, its prefix or neither.
func is(identity, name string) bool { return strings.HasSuffix(":"+identity, ":"+name) }
