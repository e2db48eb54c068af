package profile

import (
	"maps"
	"slices"
	"strconv"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

// Signals gives an input a signal if an entry has every constant, and any
// $power is above the threshold. An entry that lacks those leaves says nothing.
func (m *model) Signals(tree *datatree.Node, before device.Signals) device.Signals {
	signals := device.Signals{}
	for _, s := range m.sensors {
		var levels []device.Level
		m.each(tree, s, func(at gmpls.Endpoint, v values, entry *datatree.Node) {
			shown, agrees := s.state.constants(entry)
			switch dBm, err := strconv.ParseFloat(v[power], 64); {
			case !agrees:
				signals.Note(at, gmpls.SignalFail)
			case err == nil:
				levels = append(levels, device.Level{At: at, DBm: dBm})
			case shown && !s.state.has(power):
				signals.Note(at, gmpls.SignalOK)
			}
		})
		for at, condition := range s.threshold.Signals(m.byChannel(levels), before) {
			signals.Note(at, condition)
		}
	}
	return signals
}

func (m *model) Readings(tree *datatree.Node) (readings []device.Reading) {
	for _, s := range m.sensors {
		var levels []device.Level
		m.each(tree, s, func(at gmpls.Endpoint, v values, _ *datatree.Node) {
			if dBm, err := strconv.ParseFloat(v[power], 64); err == nil {
				levels = append(levels, device.Level{At: at, DBm: dBm})
			}
		})
		readings = append(readings, m.byChannel(levels)...)
	}
	return readings
}

func (m *model) Watching(channels []gmpls.Spectrum) device.Model {
	watching := *m
	watching.watchedChannels = channels
	return &watching
}

// byChannel returns the levels of one sensor, with any slices added up.
func (m *model) byChannel(levels []device.Level) (readings []device.Reading) {
	var whole []device.Level
	scans := map[gmpls.Port][]device.Level{}
	for _, level := range levels {
		if level.At.Resource.Spectrum.IsZero() {
			whole = append(whole, level)
		} else {
			scans[level.At.Port] = append(scans[level.At.Port], level)
		}
	}
	for _, port := range slices.Sorted(maps.Keys(scans)) {
		whole = append(whole, device.SumSlices(scans[port], m.watchedChannels)...)
	}
	for _, level := range whole {
		readings = append(readings, device.Reading{At: level.At, DBm: level.DBm})
	}
	return readings
}

// each visits the entries of a sensor that are about an input.
func (m *model) each(tree *datatree.Node, s sensor, visit func(at gmpls.Endpoint, v values, entry *datatree.Node)) {
	for _, entry := range tree.Entries(s.subtree.Path) {
		v, _ := s.state.read(entry)
		if at, ok := m.watched(v, s); ok {
			visit(at, v, entry)
		}
	}
}

func (m *model) watched(v values, s sensor) (gmpls.Endpoint, bool) {
	if v[input] == "" || s.state.hasSpectrum() && v.spectrum().IsZero() {
		return gmpls.Endpoint{}, false
	}
	port := m.ports.Port(v[input], gmpls.Input)
	for ours, names := range m.ports {
		switch {
		case names.Monitor == v[input]:
			return gmpls.Endpoint{Port: ours, Resource: gmpls.Resource{Spectrum: v.spectrum()}}, true
		case names.Out == v[input] && port != ours && m.ports[port].In != v[input]:
			return gmpls.Endpoint{}, false // A device may measure its outputs in the same list.
		}
	}
	if !m.config.hasSpectrum() {
		return gmpls.Endpoint{Port: port, Resource: gmpls.WholeFibre}, true
	}
	return end(port, v.spectrum()), true
}

// Survey lists the inputs that a sensor tells of.
func (m *model) Survey(tree *datatree.Node) device.Survey {
	ports := device.Ports{}
	for _, s := range m.sensors {
		m.each(tree, s, func(at gmpls.Endpoint, v values, _ *datatree.Node) {
			names := m.ports[at.Port]
			if names.Monitor != v[input] {
				names.In = v[input]
			}
			ports[at.Port] = names
		})
	}
	return device.Survey{Ports: ports}
}
