package gmpls

import "slices"

// Fabric is what a switch can and cannot join (RFC 7579 §2.1, §2.2). The zero
// value joins any port to any other, and keeps every wavelength as it is.
type Fabric struct {
	// Converts is set if the switch can change a signal's wavelength.
	Converts bool
	Limits   []PortLimit
}

// PortLimit restricts a group of ports. A port obeys every limit that names it.
type PortLimit struct {
	Ports []Port
	// Reaches, if not empty, has the only ports that these can be joined to, as
	// on a directional add/drop.
	Reaches []Port
	// Passes, if not empty, has the only spectrum that they pass, as on a
	// coloured one.
	Passes []Spectrum
	// Contending says that the ports share a common part, in which each
	// wavelength can be added once and dropped once.
	Contending bool
}

// Joins reports whether the switch can pass a signal between two ports.
func (f Fabric) Joins(a, b Port) bool {
	return !slices.ContainsFunc(f.Limits, func(l PortLimit) bool { return l.bars(a, b) || l.bars(b, a) })
}

func (l PortLimit) bars(port, other Port) bool {
	return len(l.Reaches) > 0 && slices.Contains(l.Ports, port) && !slices.Contains(l.Reaches, other)
}

// Passes reports whether a port lets the spectrum through.
func (f Fabric) Passes(port Port, signal Spectrum) bool {
	return !slices.ContainsFunc(f.Limits, func(l PortLimit) bool {
		return len(l.Passes) > 0 && slices.Contains(l.Ports, port) &&
			!slices.ContainsFunc(l.Passes, func(band Spectrum) bool { return band.Contains(signal) })
	})
}

// Contenders returns the other ports that cannot have a wavelength while this
// one does.
func (f Fabric) Contenders(port Port) []Port {
	var others []Port
	for _, l := range f.Limits {
		if l.Contending && slices.Contains(l.Ports, port) {
			others = append(others, l.Ports...)
		}
	}
	return slices.DeleteFunc(others, func(other Port) bool { return other == port })
}
