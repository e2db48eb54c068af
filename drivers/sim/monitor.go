package sim

import (
	"github.com/gmplsd/gmplsd/crossconnect"
	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/simhw"
)

// Measure reads the switch's meters.
func (d *Driver) Measure(input gmpls.Endpoint) (crossconnect.Measurement, bool) {
	if !d.synced {
		return crossconnect.Measurement{}, false
	}
	m, ok := d.hardware.Measure(input)
	return crossconnect.Measurement{DBm: m.DBm, ErrorRatio: m.ErrorRatio, Errors: m.Errors}, ok
}

// WatchSection follows the fibre of a line port until contact is lost.
func (d *Driver) WatchSection(port gmpls.Port, changed func(crossconnect.Section)) {
	if d.inContact() {
		d.sections[port] = changed
		d.postSection(port)
	}
}

func (d *Driver) postSection(port gmpls.Port) {
	traces, received := d.hardware.Traces(port)
	section := crossconnect.Section{Degraded: d.hardware.Degraded(gmpls.Endpoint{Port: port}), Received: received, Expected: traces.Expected}
	d.clock.After(0, func() {
		if changed := d.sections[port]; changed != nil {
			changed(section)
		}
	})
}

// SetTraces provisions the trail traces of a TDM port.
func (d *Driver) SetTraces(port gmpls.Port, sent, expected string) {
	before, _ := d.hardware.Traces(port)
	// A port that is not a TDM line shows that by refusing its cross-connects.
	if d.inContact() && d.hardware.SetTraces(port, simhw.Traces{Sent: sent, Expected: expected}) == nil && expected != before.Expected {
		d.postSection(port)
	}
}
