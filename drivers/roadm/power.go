package roadm

import (
	"strconv"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
)

var _ device.PowerModel = (*model)(nil)

func (m *model) Signals(tree *datatree.Node, before device.Signals) device.Signals {
	return m.threshold.Signals(m.Readings(tree), before)
}

func (m *model) Readings(tree *datatree.Node) []device.Reading {
	var readings []device.Reading
	note := func(at gmpls.Endpoint, facing gmpls.Facing, power string) {
		if dBm, err := strconv.ParseFloat(power, 64); err == nil {
			readings = append(readings, device.Reading{At: at, Facing: facing, DBm: dBm})
		}
	}
	for _, component := range tree.Entries(openconfig.Components) {
		name := component.Text("name")
		note(gmpls.Endpoint{Port: m.ports.Port(name, gmpls.Input)}, gmpls.Input, component.Text(openconfig.InputPower))
		note(gmpls.Endpoint{Port: m.ports.Port(name, gmpls.Output)}, gmpls.Output, component.Text(openconfig.OutputPower))
	}
	for _, monitor := range tree.Entries(openconfig.Monitors) {
		port := m.watchedBy(monitor)
		for _, channel := range monitor.Entries(openconfig.MonitorChannels) {
			if spectrum := openconfig.ReadEdges(channel); port != "" && !spectrum.IsZero() {
				note(gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Spectrum: spectrum}}, gmpls.Input, channel.Text(openconfig.ChannelPower))
			}
		}
	}
	return readings
}

// watchedBy returns the port whose input a monitor watches, or "". The model
// does not say which port a tap is on, so the configuration comes first.
func (m *model) watchedBy(monitor *datatree.Node) gmpls.Port {
	for port, names := range m.ports {
		if names.Monitor != "" && names.Monitor == monitor.Text("name") {
			return port
		}
	}
	if port := m.ports.Port(monitor.Text(openconfig.MonitorPort), gmpls.Input); m.ports[port].Monitor == "" {
		return port
	}
	return ""
}
