// Package profile is the device model that an operator describes in a YAML
// file: where a vendor's model lists its cross-connects and its light, and what
// each leaf means. The file and a cross-connect of whole ports or of spectrum go
// in, and an entry of the vendor's list comes out. polatis.yaml, in this folder,
// is an example.
package profile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

// Profile describes one kind of device.
type Profile struct {
	schema      *datatree.Schema
	connections table
	// config is what to write, and state what the device shows once it has
	// switched. Without state, it has switched once switchTime has passed.
	config, state bindings
	switchTime    time.Duration
	sensors       []sensor
}

// sensor is a list that tells of light.
type sensor struct {
	table
	state     bindings
	threshold device.Threshold
}

type model struct {
	*Profile
	ports device.Ports
	// watchedChannels are those whose slices are to be added up.
	watchedChannels []gmpls.Spectrum
}

var _ device.PowerModel = (*model)(nil)

// New returns the model of a device that has the profile, and these names for
// our ports. A port's Monitor is where the device measures its supervisory channel.
func New(profile *Profile, ports device.Ports) (device.Model, error) {
	for _, port := range slices.Sorted(maps.Keys(ports)) {
		if _, err := profile.config.fill(values{input: ports[port].In, output: ports[port].Out}); err != nil {
			return nil, fmt.Errorf("port %s: %w", port, err)
		}
	}
	return &model{Profile: profile, ports: maps.Clone(ports)}, ports.Check()
}

// keyed reports whether a key of the list of cross-connects is the variable.
func (p *Profile) keyed(variable string) bool {
	return slices.ContainsFunc(p.config, func(b binding) bool { return b.value == variable && slices.Contains(p.connections.keys, b.leaf) })
}

func (m *model) Layout() device.Layout {
	layout := device.Layout{
		Schema: m.schema, Connections: []device.Subtree{m.connections.subtree}, SwitchTime: m.switchTime,
		KeyedByInput: m.keyed(input) && !m.keyed(output) && !m.keyed(index) && !m.keyed(name),
	}
	for _, s := range m.sensors {
		layout.Signals = append(layout.Signals, s.subtree)
		layout.Metered = layout.Metered || s.state.has(power)
	}
	return layout
}

func (m *model) Connections(tree *datatree.Node) []device.Connection {
	var connections []device.Connection
	for _, entry := range tree.Entries(m.connections.subtree.Path) {
		given, _ := m.config.read(entry)
		// What the state does not repeat is as configured.
		shown, working := m.state.read(entry)
		for _, b := range m.config {
			if !m.state.has(b.value) {
				shown[b.value] = given[b.value]
			}
		}
		config, state := m.crossConnect(given), m.crossConnect(shown)
		if len(m.state) > 0 && !slices.ContainsFunc(m.state, func(b binding) bool { return entry.Child(b.leaf) != nil }) {
			state = gmpls.CrossConnect{}
		}
		mark := cmp.Or(given[name], shown[name])
		_, owner, marked := device.ReadMarkedName(mark)
		for _, x := range slices.Compact([]gmpls.CrossConnect{config, state}) {
			if x.Out.Port != "" {
				connections = append(connections, device.Connection{
					CrossConnect: x, Entry: entry, Configured: x == config, Switched: x == state, Down: !working,
					Unmarked: !m.config.has(name), Ours: marked, Owner: owner, Blank: mark == "",
				})
			}
		}
	}
	return connections
}

func (m *model) crossConnect(v values) gmpls.CrossConnect {
	if v[input] == "" || v[output] == "" {
		return gmpls.CrossConnect{}
	}
	spectrum := v.spectrum()
	return gmpls.CrossConnect{
		In:  end(m.ports.Port(v[input], gmpls.Input), spectrum),
		Out: end(m.ports.Port(v[output], gmpls.Output), spectrum),
	}
}

func (m *model) Create(tree *datatree.Node, x gmpls.CrossConnect) (*datatree.Node, error) {
	return m.CreateFor(tree, x, "")
}

// Mark leaves a name that is a key as it is, since only a new entry could change it.
func (m *model) Mark(entry *datatree.Node, owner string) *datatree.Node {
	i := slices.IndexFunc(m.config, func(b binding) bool { return b.value == name })
	if i < 0 || m.keyed(name) || !entry.In(m.connections.subtree.Path) {
		return nil
	}
	leaf := m.config[i].leaf
	number, _, _ := device.ReadMarkedName(entry.Text(leaf))
	entry.Put(leaf, device.MarkedName(number, owner))
	return entry.Child(leaf)
}

func (m *model) CreateFor(tree *datatree.Node, x gmpls.CrossConnect, owner string) (entry *datatree.Node, err error) {
	spectrum := cmp.Or(x.In.Resource.Spectrum, x.Out.Resource.Spectrum)
	hairpin := device.IsClient(x.In.Port) && device.IsClient(x.Out.Port)
	if x.In != end(x.In.Port, spectrum) || x.Out != end(x.Out.Port, spectrum) || !hairpin && spectrum.IsZero() == m.config.hasSpectrum() {
		return nil, fmt.Errorf("%w: the profile has no leaves for it", device.ErrOtherTechnology)
	}
	v := values{}
	if v[input], v[output], err = m.ports.Names(x); err != nil {
		return nil, err
	}
	if !spectrum.IsZero() {
		v.setSpectrum(spectrum)
	}
	v[index] = m.freeIndex(tree)
	v[name] = device.MarkedName(v[index], owner)
	leaves, err := m.config.fill(v)
	if err != nil {
		return nil, fmt.Errorf("%w (has each port its name on the device?)", err)
	}
	var keys []string
	for _, key := range m.connections.keys {
		keys = append(keys, leaves[key])
	}
	if slices.Contains(keys, "") {
		return nil, errors.New("the device's list is keyed by spectrum, and two client ports have none")
	}
	entry = tree.Renew(m.connections.subtree.Path, keys...)
	for leaf, text := range leaves {
		entry.Put(leaf, text)
	}
	if written, _ := m.config.read(entry); written.spectrum() != spectrum {
		entry.Remove()
		return nil, fmt.Errorf("the profile's leaves are too coarse for the edges of %v", spectrum)
	}
	return entry, nil
}

// freeIndex returns the lowest number that is in no entry's $index or $name.
func (m *model) freeIndex(tree *datatree.Node) string {
	taken := map[string]bool{}
	for _, entry := range tree.Entries(m.connections.subtree.Path) {
		v, _ := m.config.read(entry)
		number, _, _ := device.ReadMarkedName(v[name])
		taken[v[index]], taken[number] = true, true
	}
	n := 1
	for taken[strconv.Itoa(n)] {
		n++
	}
	return strconv.Itoa(n)
}
