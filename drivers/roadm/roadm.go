// Package roadm is the device model for openconfig-wavelength-router. A
// cross-connect goes in and a media channel comes out. Signals come from the
// optical power of ports and of channel monitors, since those models have no
// leaf for loss of signal.
package roadm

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

// Options are the settings of a ROADM. All may be left out.
type Options struct {
	// TargetPower is the power, in dBm, to which the device levels each of our
	// media channels. Without it, the device's own profile applies.
	TargetPower *float64
	// LossThreshold is the power, in dBm, below which an input has lost its
	// signal. The default is -35.
	LossThreshold *float64
	// IgnoreOperStatus is for a device that keeps a media channel DOWN until
	// light enters it. Ours are dark until the whole route is confirmed.
	IgnoreOperStatus bool
	// DarkReading is for a device that gives a power above the threshold, such as
	// 0 dBm, for an input with no light. Exactly that reading is then darkness.
	DarkReading *float64
}

type model struct {
	ports            device.Ports
	targetPower      string
	threshold        device.Threshold
	ignoreOperStatus bool
	darkReading      *float64
	// watched are the channels whose slices are to be added up.
	watched []gmpls.Spectrum
}

// New returns the model of a ROADM that has these names for our ports.
func New(ports device.Ports, options Options) (device.Model, error) {
	threshold, err := device.NewThreshold(options.LossThreshold)
	if err := cmp.Or(err, device.CheckPower(options.TargetPower), device.CheckPower(options.DarkReading), ports.Check()); err != nil {
		return nil, err
	}
	m := &model{ports: maps.Clone(ports), threshold: threshold, ignoreOperStatus: options.IgnoreOperStatus, darkReading: options.DarkReading}
	if options.TargetPower != nil {
		m.targetPower = datatree.FormatDecimal(*options.TargetPower)
	}
	return m, nil
}

func (*model) Layout() device.Layout {
	return lldp.AddTo(device.Layout{
		Schema:      openconfig.WithInterfaces(openconfig.ROADM()),
		Connections: []device.Subtree{{Module: openconfig.WavelengthRouter, Path: path.Dir(openconfig.MediaChannels)}},
		Signals: []device.Subtree{
			{Module: openconfig.LineCommon, Path: path.Join(openconfig.Components, openconfig.InputPower)},
			{Module: openconfig.LineCommon, Path: path.Join(openconfig.Components, openconfig.OutputPower)},
			{Module: openconfig.ChannelMonitor, Path: path.Join(openconfig.Monitors, openconfig.MonitorPort)},
			{Module: openconfig.ChannelMonitor, Path: path.Join(openconfig.Monitors, openconfig.MonitorChannels, openconfig.ChannelPower)},
		},
		Extras: append(openconfig.Warnings(), openconfig.PortStatuses()...), Metered: true,
	})
}

func (m *model) LLDP(tree *datatree.Node) map[gmpls.Port]crossconnect.LLDP {
	return lldp.Read(tree, m.ports)
}

func (m *model) Connections(tree *datatree.Node) []device.Connection {
	var connections []device.Connection
	for _, entry := range tree.Entries(openconfig.MediaChannels) {
		config := openconfig.ReadMediaChannel(entry, "config")
		state := stateOf(entry, config)
		for _, channel := range slices.Compact([]openconfig.MediaChannel{config, state}) {
			// Another's channel takes spectrum even with no source, as noise loading does.
			// State that names no port still shows that an entry has not gone.
			partial := channel.Dest == "" || channel.Source == "" && channel.Managed
			if partial && (channel == config || channel == openconfig.MediaChannel{}) {
				continue
			}
			connections = append(connections, device.Connection{
				CrossConnect: channel.CrossConnect(m.ports.Port(channel.Source, gmpls.Input), m.ports.Port(channel.Dest, gmpls.Output)),
				Entry:        entry, Ours: channel.Managed, Owner: channel.Owner, Blank: openconfig.NameOf(entry) == "",
				Configured: channel == config, Switched: channel == state,
				Down: !m.ignoreOperStatus && entry.Text("state/oper-status") == "DOWN",
			})
		}
	}
	return connections
}

// stateOf reads the state of a media channel, which is zero until it is filled in.
// A device need not repeat every leaf there. It may also give the edges of the
// filter's passband, which lie inside those of the channel or are rounded.
func stateOf(entry *datatree.Node, config openconfig.MediaChannel) openconfig.MediaChannel {
	state := openconfig.ReadMediaChannel(entry, "state")
	hairpin := config.Spectrum.IsZero() && state.Dest != ""
	if state.Spectrum.IsZero() && entry.Text("state/oper-status") != "UP" && !hairpin {
		return openconfig.MediaChannel{}
	}
	holds := func(a, b gmpls.Spectrum) bool { return a.Low <= b.Centre() && b.Centre() < a.High }
	if state.Spectrum.IsZero() || config.Spectrum.Contains(state.Spectrum) || holds(config.Spectrum, state.Spectrum) && holds(state.Spectrum, config.Spectrum) {
		state.Spectrum = config.Spectrum
	}
	state.Source, state.Dest = cmp.Or(state.Source, config.Source), cmp.Or(state.Dest, config.Dest)
	return state
}

func (m *model) Create(tree *datatree.Node, x gmpls.CrossConnect) (*datatree.Node, error) {
	return m.CreateFor(tree, x, "")
}

func (*model) Mark(entry *datatree.Node, owner string) *datatree.Node {
	if !entry.In(openconfig.MediaChannels) {
		return nil
	}
	entry.Put("config/name", device.MarkedName(entry.Text("index"), owner))
	return entry.Child("config/name")
}

func (m *model) CreateFor(tree *datatree.Node, x gmpls.CrossConnect, owner string) (entry *datatree.Node, err error) {
	channel := openconfig.MediaChannel{Managed: true, Owner: owner}
	if channel.Spectrum, err = openconfig.SpectrumOf(x); err != nil {
		return nil, fmt.Errorf("%w: %w", device.ErrOtherTechnology, err)
	}
	if channel.CrossConnect(x.In.Port, x.Out.Port) != x {
		return nil, fmt.Errorf("%w: a ROADM switches a client port whole, and a line port by spectrum", device.ErrOtherTechnology)
	}
	if channel.Source, channel.Dest, err = m.ports.Names(x); err != nil {
		return nil, err
	}
	entry = channel.AddTo(tree)
	if m.targetPower != "" && !channel.Spectrum.IsZero() {
		openconfig.MakeBand(entry, openconfig.PowerProfile, channel.Spectrum, "config").Put("target-power", m.targetPower)
	}
	return entry, nil
}
