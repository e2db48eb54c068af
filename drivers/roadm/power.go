package roadm

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
)

var (
	_ device.PowerModel   = (*model)(nil)
	_ device.ChannelModel = (*model)(nil)
	_ device.HealthModel  = (*model)(nil)
)

func (m *model) Signals(tree *datatree.Node, before device.Signals) device.Signals {
	signals, monitored := m.threshold.Signals(m.Readings(tree), before), map[gmpls.Port]bool{}
	for _, monitor := range tree.Entries(openconfig.Monitors) {
		monitored[m.watchedBy(monitor)] = true
	}
	for _, input := range slices.Collect(maps.Keys(signals)) {
		if !monitored[input.Port] {
			signals[gmpls.Endpoint{Port: input.Port, Resource: crossconnect.Unlisted}] = gmpls.SignalUnknown
		}
	}
	return signals
}

func (m *model) Watching(channels []gmpls.Spectrum) device.Model {
	watching := *m
	watching.watched = channels
	return &watching
}

func (m *model) Readings(tree *datatree.Node) []device.Reading {
	var readings []device.Reading
	inputs := openconfig.ReadInputs(tree, m.darkReading)
	for _, component := range tree.Entries(openconfig.Components) {
		name := component.Text("name")
		if _, is := supervised(tree, name); is {
			continue
		}
		if dBm, known := inputs.Power(component); known {
			readings = append(readings, device.Reading{At: gmpls.Endpoint{Port: m.ports.Port(name, gmpls.Input)}, DBm: dBm})
		}
		if dBm, err := strconv.ParseFloat(component.Text(openconfig.OutputPower), 64); err == nil {
			readings = append(readings, device.Reading{At: gmpls.Endpoint{Port: m.ports.Port(name, gmpls.Output)}, Facing: gmpls.Output, DBm: dBm})
		}
	}
	for _, channel := range m.channels(tree) {
		readings = append(readings, device.Reading{At: channel.At, DBm: channel.DBm})
	}
	return readings
}

// Health passes over the total power of a port, which goes with its load.
func (m *model) Health(tree *datatree.Node, before device.Health) device.Health {
	levels, inputs := m.channels(tree), openconfig.ReadInputs(tree, m.darkReading)
	for _, component := range tree.Entries(openconfig.Components) {
		input, is := supervised(tree, component.Text("name"))
		if dBm, known := inputs.Power(component); is && known {
			levels = append(levels, device.Level{At: gmpls.Endpoint{Port: m.ports.Port(input, gmpls.Input)}, DBm: dBm, Warning: openconfig.ReadWarning(component)})
		}
	}
	return m.threshold.Health(levels, before)
}

// supervised returns the input, if any, whose supervisory channel a component measures.
func supervised(tree *datatree.Node, component string) (string, bool) {
	input, is := strings.CutPrefix(component, openconfig.SupervisoryPrefix)
	return input, is && tree.Child(openconfig.Components, input) != nil
}

// channels returns what the channel monitors show.
func (m *model) channels(tree *datatree.Node) (levels []device.Level) {
	for _, monitor := range tree.Entries(openconfig.Monitors) {
		port, warning := m.watchedBy(monitor), openconfig.ReadWarning(tree.Child(openconfig.Components, monitor.Text("name")))
		var scan []device.Level
		for _, channel := range monitor.Entries(openconfig.MonitorChannels) {
			dBm, err := strconv.ParseFloat(channel.Text(openconfig.ChannelPower), 64)
			if spectrum := openconfig.ReadEdges(channel); err == nil && port != "" && !spectrum.IsZero() {
				scan = append(scan, device.Level{At: gmpls.Endpoint{Port: port, Resource: gmpls.Resource{Spectrum: spectrum}}, DBm: dBm, Warning: warning})
			}
		}
		levels = append(levels, device.SumSlices(scan, m.watched)...)
	}
	return levels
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
