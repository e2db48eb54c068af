// Package tdm is the device model for SONET/SDH and ODU cross-connects. No
// standard gNMI model exists for them, so it has its own, gmplsd-tdm-switch, in
// this folder. A cross-connect goes in and a connection comes out. Signals come
// from the signal fail of each input, beside which are its errors and traces.
//
// A wavelength converter is electrical too, and has no place in OpenConfig's
// wavelength router. So a cross-connect that changes a wavelength is made here.
package tdm

import (
	"fmt"
	"maps"
	"path"
	"slices"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

type model struct{ ports device.Ports }

// New returns the model of a TDM switch that has these names for our ports.
func New(ports device.Ports) (device.Model, error) { return &model{maps.Clone(ports)}, ports.Check() }

func (*model) Layout() device.Layout {
	return device.Layout{
		Schema:      Schema(),
		Connections: []device.Subtree{{Module: Module, Path: path.Dir(Connections)}},
		Signals:     []device.Subtree{{Module: Module, Path: path.Dir(lines)}},
		Metered:     true,
	}
}

func (m *model) Connections(tree *datatree.Node) []device.Connection {
	var connections []device.Connection
	for _, entry := range tree.Entries(Connections) {
		// What cannot be read takes its whole port.
		config, _ := ReadConnection(entry, "config")
		state, _ := ReadConnection(entry, "state")
		for _, c := range slices.Compact([]Connection{config, state}) {
			if c.Out.Port == "" {
				continue
			}
			x := c.CrossConnect
			x.In.Port, x.Out.Port = m.ports.Port(string(x.In.Port), gmpls.Input), m.ports.Port(string(x.Out.Port), gmpls.Output)
			connections = append(connections, device.Connection{
				CrossConnect: x, Entry: entry, Ours: c.Managed, Owner: c.Owner, Blank: ownerOf(entry) == "",
				Configured: c == config, Switched: c == state,
			})
		}
	}
	return connections
}

// Takes reports whether the cross-connect is one for an electrical fabric.
func Takes(x gmpls.CrossConnect) bool {
	in, out := x.In.Resource, x.Out.Resource
	if in.Spectrum.IsZero() && out.Spectrum.IsZero() {
		return !in.Slots.IsZero() || !out.Slots.IsZero() || device.IsClient(x.In.Port) && device.IsClient(x.Out.Port)
	}
	return !in.Spectrum.IsZero() && !out.Spectrum.IsZero() && in.Spectrum != out.Spectrum
}

func (m *model) Create(tree *datatree.Node, x gmpls.CrossConnect) (*datatree.Node, error) {
	return m.CreateFor(tree, x, "")
}

func (*model) Mark(entry *datatree.Node, node string) *datatree.Node {
	if !entry.In(Connections) {
		return nil
	}
	entry.Put("config/owner", device.WithOwner(owner, node))
	return entry.Child("config/owner")
}

func (m *model) CreateFor(tree *datatree.Node, x gmpls.CrossConnect, node string) (*datatree.Node, error) {
	if !Takes(x) {
		return nil, fmt.Errorf("%w: a TDM switch joins time slots, or converts a wavelength", device.ErrOtherTechnology)
	}
	source, destination, err := m.ports.Names(x)
	if err != nil {
		return nil, err
	}
	x.In.Port, x.Out.Port = gmpls.Port(source), gmpls.Port(destination)
	return Connection{CrossConnect: x, Managed: true, Owner: node}.AddTo(tree), nil
}
