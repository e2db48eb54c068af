package gmpls

import (
	"cmp"
	"fmt"
)

// Resource is the part of a port that a signal occupies: what a label means to
// the hardware. The zero Resource is the whole port.
type Resource struct {
	// Spectrum is set on a WDM line.
	Spectrum Spectrum
	// Slots is set on a TDM line. On a client port it numbers a member of a
	// concatenation, and nothing else is set.
	Slots     Slots
	Tributary Tributary
	// PortNumber is an ODU's tributary port number (RFC 7139 §6.1).
	PortNumber uint16
	// Container is what the slots hold, such as "vc-4-4c" or "odu2".
	Container SignalType
}

// WholeFibre stands, in a report on a port that is switched whole, for the
// signal that it carries, as opposed to any light at all.
var WholeFibre = Resource{Container: "fibre"}

// IsWhole reports whether the resource is the whole port.
func (r Resource) IsWhole() bool { return r == Resource{} }

// Overlaps reports whether two signals on these resources of one port would
// collide.
func (r Resource) Overlaps(other Resource) bool {
	return r.IsWhole() || other.IsWhole() || r.Spectrum.Overlaps(other.Spectrum) ||
		r.Slots.Overlaps(other.Slots) && r.Tributary.Overlaps(other.Tributary)
}

func (r Resource) String() string {
	switch {
	case r.IsWhole():
		return "the whole port"
	case r.Slots.IsZero():
		return r.Spectrum.String()
	case r.Tributary != Tributary{}:
		return fmt.Sprintf("slot %v, tributary %d.%d", r.Slots, r.Tributary.L, r.Tributary.M)
	case r.Slots.Len() == 1:
		return "slot " + r.Slots.String()
	}
	return "slots " + r.Slots.String()
}

// Endpoint is one side of a cross-connect.
type Endpoint struct {
	Port     Port
	Resource Resource
}

// Overlaps reports whether the endpoints share any part of a port.
func (e Endpoint) Overlaps(other Endpoint) bool {
	return e.Port == other.Port && e.Resource.Overlaps(other.Resource)
}

// Compare orders endpoints by port, then by resource.
func (e Endpoint) Compare(other Endpoint) int {
	if e.Port != other.Port {
		return cmp.Compare(e.Port, other.Port)
	}
	a, b := e.Resource, other.Resource
	return cmp.Or(cmp.Compare(a.Spectrum.Low, b.Spectrum.Low), cmp.Compare(a.Spectrum.High, b.Spectrum.High),
		cmp.Compare(a.Slots.First(), b.Slots.First()), cmp.Compare(a.Slots.bitmap, b.Slots.bitmap),
		cmp.Compare(a.Tributary.L, b.Tributary.L), cmp.Compare(a.Tributary.M, b.Tributary.M))
}

func (e Endpoint) String() string {
	if e.Resource.IsWhole() {
		return string(e.Port)
	}
	return string(e.Port) + " (" + e.Resource.String() + ")"
}

// CrossConnect passes a signal one way through a switch. An input may feed
// several outputs, which is a bridge; an output has one input.
type CrossConnect struct{ In, Out Endpoint }

// Compare orders cross-connects by input, then by output.
func (x CrossConnect) Compare(other CrossConnect) int {
	return cmp.Or(x.In.Compare(other.In), x.Out.Compare(other.Out))
}

func (x CrossConnect) String() string { return x.In.String() + " → " + x.Out.String() }

// Condition is the state of the signal that arrives at an input.
type Condition uint8

// The conditions. An input is dark until the hardware says otherwise.
const (
	SignalFail Condition = iota
	SignalOK
	// SignalUnknown is that of an input of which the hardware has no reading. It
	// is no evidence of a fault, nor of light.
	SignalUnknown
)

func (c Condition) String() string {
	switch c {
	case SignalOK:
		return "signal OK"
	case SignalUnknown:
		return "signal unknown"
	}
	return "signal fail"
}

// Facing tells the two sides of a port apart.
type Facing uint8

// A signal enters a switch by an input and leaves by an output.
const (
	Input Facing = iota
	Output
)
