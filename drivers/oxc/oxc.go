// Package oxc is the device model for openconfig-optical-switch, a proposal to
// OpenConfig that was not merged. A cross-connect of whole ports goes in, and a
// port connection comes out. That module says nothing of light, so signals come
// from the input power of openconfig-platform's components.
package oxc

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/drivers/internal/lldp"
	"github.com/gmplsd/gmplsd/drivers/openconfig"
	"github.com/gmplsd/gmplsd/gmpls"
)

// Options are the settings of an optical switch. All may be left out.
type Options struct {
	// LossThreshold is the power, in dBm, below which an input has lost its
	// signal. The default is -35.
	LossThreshold *float64
	// DarkReading is for a device that gives a power above the threshold, such as
	// 0 dBm, for an input with no light. Exactly that reading is then darkness.
	DarkReading *float64
}

type model struct {
	ports       names
	threshold   device.Threshold
	darkReading *float64
}

var (
	_ device.PowerModel  = (*model)(nil)
	_ device.HealthModel = (*model)(nil)
)

// New returns the model of an optical switch that has these names, each written
// slot/port, for our ports. Without a name, port P is in/P and out/P, and the
// component osc/P measures its supervisory channel.
func New(ports device.Ports, options Options) (device.Model, error) {
	threshold, err := device.NewThreshold(options.LossThreshold)
	if err != nil {
		return nil, err
	}
	return &model{ports: names(maps.Clone(ports)), threshold: threshold, darkReading: options.DarkReading}, cmp.Or(ports.Check(), device.CheckPower(options.DarkReading))
}

func (*model) Layout() device.Layout {
	return lldp.AddTo(device.Layout{
		Schema:       openconfig.WithInterfaces(openconfig.OXC()),
		Connections:  []device.Subtree{{Module: openconfig.OpticalSwitch, Path: path.Dir(openconfig.PortConnections)}},
		Signals:      []device.Subtree{{Module: openconfig.LineCommon, Path: path.Join(openconfig.Components, openconfig.InputPower)}},
		Extras:       append(openconfig.Warnings(), openconfig.PortStatuses()...),
		Metered:      true,
		KeyedByInput: true,
	})
}

func (m *model) LLDP(tree *datatree.Node) map[gmpls.Port]crossconnect.LLDP {
	return lldp.Read(tree, device.Ports(m.ports))
}

func (m *model) Connections(tree *datatree.Node) []device.Connection {
	var connections []device.Connection
	entries, listed := tree.Entries(openconfig.PortConnections), map[openconfig.PortConnection]bool{}
	for _, entry := range entries {
		listed[openconfig.ReadPortConnection(entry, "config")] = true
	}
	for _, entry := range entries {
		config, state := openconfig.ReadPortConnection(entry, "config"), openconfig.ReadPortConnection(entry, "state")
		for _, c := range slices.Compact([]openconfig.PortConnection{config, state}) {
			// A device may show a connection again, as state, from its other end.
			if c.Peer == "" || c != config && listed[openconfig.PortConnection{Port: c.Peer, Peer: c.Port}] {
				continue
			}
			connections = append(connections, device.Connection{
				CrossConnect: m.crossConnect(c), Entry: entry, Unmarked: true, Configured: c == config, Switched: c == state,
			})
		}
	}
	return connections
}

// crossConnect allows for a connection that was entered from its output.
func (m *model) crossConnect(c openconfig.PortConnection) gmpls.CrossConnect {
	_, fromOutput := m.ports.find(c.Port, output)
	_, toInput := m.ports.find(c.Peer, input)
	if _, fromInput := m.ports.find(c.Port, input); !fromInput && (fromOutput || toInput) {
		c.Port, c.Peer = c.Peer, c.Port
	}
	in, _ := m.ports.find(c.Port, input)
	out, _ := m.ports.find(c.Peer, output)
	return gmpls.CrossConnect{In: gmpls.Endpoint{Port: in}, Out: gmpls.Endpoint{Port: out}}
}

func (m *model) Create(tree *datatree.Node, x gmpls.CrossConnect) (entry *datatree.Node, err error) {
	if !x.In.Resource.IsWhole() || !x.Out.Resource.IsWhole() {
		return nil, fmt.Errorf("%w: an optical switch joins only whole fibres", device.ErrOtherTechnology)
	}
	var c openconfig.PortConnection
	if c.Port, err = m.ports.checked(x.In.Port, input); err != nil {
		return nil, err
	}
	if c.Peer, err = m.ports.checked(x.Out.Port, output); err != nil {
		return nil, err
	}
	return c.AddTo(tree), nil
}

func (m *model) Signals(tree *datatree.Node, before device.Signals) device.Signals {
	return m.threshold.Signals(m.Readings(tree), before)
}

func (m *model) Health(tree *datatree.Node, before device.Health) device.Health {
	return m.threshold.Health(m.levels(tree), before)
}

func (m *model) Readings(tree *datatree.Node) (readings []device.Reading) {
	for _, level := range m.levels(tree) {
		readings = append(readings, device.Reading{At: level.At, DBm: level.DBm})
	}
	return readings
}

func (m *model) levels(tree *datatree.Node) (levels []device.Level) {
	inputs := openconfig.ReadInputs(tree, m.darkReading)
	for _, component := range tree.Entries(openconfig.Components) {
		dBm, known := inputs.Power(component)
		port, ours := m.ports.find(component.Text("name"), input)
		at := gmpls.Endpoint{Port: port, Resource: gmpls.WholeFibre}
		if !ours {
			port, ours = m.ports.find(component.Text("name"), supervisory)
			at = gmpls.Endpoint{Port: port}
		}
		if ours && known {
			levels = append(levels, device.Level{At: at, DBm: dBm, Warning: openconfig.ReadWarning(component)})
		}
	}
	return levels
}

// Survey lists the inputs that have a power. The model does not say which output
// belongs with which.
func (m *model) Survey(tree *datatree.Node) device.Survey {
	ports := device.Ports{}
	for _, component := range tree.Entries(openconfig.Components) {
		name := component.Text("name")
		if _, is := m.ports.find(name, supervisory); is || component.Child(openconfig.InputPower) == nil {
			continue
		}
		port, ours := m.ports.find(name, input)
		if ports.Add(port, gmpls.Input, name); ours {
			ports.Add(port, gmpls.Output, m.ports.name(port, output))
		}
	}
	return device.Survey{Ports: ports}
}
