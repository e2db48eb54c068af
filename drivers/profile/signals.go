package profile

import (
	"strconv"

	"github.com/gmplsd/gmplsd/drivers/datatree"
	"github.com/gmplsd/gmplsd/drivers/device"
	"github.com/gmplsd/gmplsd/gmpls"
)

// Signals gives an input a signal if an entry has every constant, and any
// $power is above the threshold.
func (m *model) Signals(tree *datatree.Node, before device.Signals) device.Signals {
	signals := device.Signals{}
	for _, s := range m.sensors {
		var readings []device.Reading
		m.each(tree, s, func(at gmpls.Endpoint, v values, agrees bool) {
			if dBm, err := strconv.ParseFloat(v[power], 64); err == nil && agrees {
				readings = append(readings, device.Reading{At: at, DBm: dBm})
			} else if agrees && !s.state.has(power) {
				signals.Note(at, gmpls.SignalOK)
			}
		})
		for at, condition := range s.threshold.Signals(readings, before) {
			signals.Note(at, condition)
		}
	}
	return signals
}

func (m *model) Readings(tree *datatree.Node) []device.Reading {
	var readings []device.Reading
	for _, s := range m.sensors {
		m.each(tree, s, func(at gmpls.Endpoint, v values, _ bool) {
			if dBm, err := strconv.ParseFloat(v[power], 64); err == nil {
				readings = append(readings, device.Reading{At: at, DBm: dBm})
			}
		})
	}
	return readings
}

// each visits the entries of a sensor that are about an input.
func (m *model) each(tree *datatree.Node, s sensor, visit func(at gmpls.Endpoint, v values, agrees bool)) {
	for _, entry := range tree.Entries(s.subtree.Path) {
		v, agrees := s.state.read(entry)
		if at, ok := m.watched(v, s); ok {
			visit(at, v, agrees)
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
