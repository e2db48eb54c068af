package roadm

import (
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
)

// Survey takes a component for a port on each side that has a power.
func (m *model) Survey(tree *datatree.Node) device.Survey {
	survey := device.Survey{Ports: device.Ports{}, Monitors: map[string]gmpls.Port{}}
	for _, component := range tree.Entries(openconfig.Components) {
		name := component.Text("name")
		if _, is := supervised(tree, name); is {
			continue
		}
		for facing, leaf := range [2]string{gmpls.Input: openconfig.InputPower, gmpls.Output: openconfig.OutputPower} {
			if component.Child(leaf) != nil {
				survey.Ports.Add(m.ports.Port(name, gmpls.Facing(facing)), gmpls.Facing(facing), name)
			}
		}
	}
	for _, monitor := range tree.Entries(openconfig.Monitors) {
		port := m.watchedBy(monitor)
		if _, listed := survey.Ports[port]; !listed && len(survey.Ports) > 0 {
			port = ""
		}
		survey.Monitors[monitor.Text("name")] = port
	}
	return survey
}
