package crossconnect

import "github.com/gmplsd/gmplsd/gmpls"

// Discoverer is a Driver whose switch may run LLDP on its line ports. Once Discover
// has been called, which may be before Start, it reports Discovered ahead of the
// Synced of each new contact, and again whenever that changes.
type Discoverer interface {
	// Discover has Discovered reported, even if nothing has changed.
	Discover()
}

// Discovered has all that the switch's LLDP says. Nothing is known of a port
// that it lacks.
type Discovered struct{ Ports map[gmpls.Port]LLDP }

func (Discovered) report() {}

// LLDP is what a line port says of itself, and the neighbour that it sees, if any.
type LLDP struct{ Own, Neighbour PortIdentity }

// PortIdentity has LLDP's chassis ID, system name and port ID. Any may be empty.
type PortIdentity struct{ Chassis, System, Port string }

// Arriving returns the condition of a channel at a line port, whether or not it
// is cross-connected. Without a monitor for channels it goes by the whole port.
func (s *Switch) Arriving(input gmpls.Endpoint) gmpls.Condition {
	p := s.ports[input.Port]
	if p == nil {
		return gmpls.SignalUnknown
	}
	h := hold{port: p}
	h.Resource = input.Resource
	switch h.presumed() {
	case dark:
		return gmpls.SignalFail
	case unknown:
		return gmpls.SignalUnknown
	}
	return gmpls.SignalOK
}
