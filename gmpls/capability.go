package gmpls

import "strconv"

// Switching is the way in which an interface switches (RFC 3471 §3.1.1).
type Switching uint8

// The switching types of RFC 3471, 7138, 7688 and 8363.
const (
	SwitchingPacket    Switching = 1
	SwitchingLayer2    Switching = 51
	SwitchingTDM       Switching = 100
	SwitchingOTN       Switching = 110
	SwitchingLambda    Switching = 150
	SwitchingWSON      Switching = 151
	SwitchingFlexiGrid Switching = 152
	SwitchingFibre     Switching = 200
)

var switchingNames = map[Switching]string{
	SwitchingPacket: "PSC-1", SwitchingLayer2: "L2SC", SwitchingTDM: "TDM",
	SwitchingLambda: "LSC", SwitchingWSON: "WSON-LSC", SwitchingFibre: "FSC",
	SwitchingOTN: "OTN-TDM", SwitchingFlexiGrid: "Flexi-Grid-LSC",
}

func (s Switching) String() string { return nameOr(switchingNames[s], "switching type", int(s)) }

// Encoding is the framing of a signal (RFC 3471 §3.1.1).
type Encoding uint8

// The encoding types of RFC 3471 and RFC 4328.
const (
	EncodingPacket         Encoding = 1
	EncodingEthernet       Encoding = 2
	EncodingSDH            Encoding = 5
	EncodingLambda         Encoding = 8
	EncodingFibre          Encoding = 9
	EncodingODU            Encoding = 12
	EncodingOpticalChannel Encoding = 13
)

var encodingNames = map[Encoding]string{
	EncodingPacket: "packet", EncodingEthernet: "Ethernet", EncodingSDH: "SONET/SDH",
	EncodingLambda: "lambda", EncodingFibre: "fibre",
	EncodingODU: "G.709 ODUk", EncodingOpticalChannel: "G.709 optical channel",
}

func (e Encoding) String() string { return nameOr(encodingNames[e], "encoding", int(e)) }

func nameOr(name, kind string, number int) string {
	if name == "" {
		return kind + " " + strconv.Itoa(number)
	}
	return name
}

// Payload is the generalised protocol identifier, G-PID, of what a signal
// carries (RFC 3471 §3.1.1). Zero means unknown.
type Payload uint16

// Bandwidth is in bytes a second, as the protocols encode it.
type Bandwidth float32

// Priority ranks setting up and holding, from 0, the highest, to 7.
type Priority uint8

// Priorities is the number of priority levels, and DefaultPriority the level
// of an order that names none.
const (
	Priorities               = 8
	DefaultPriority Priority = 4
)

// Metric is the TE cost of one direction of a link (RFC 3630 §2.5.5).
type Metric uint32

// MetricDrained marks a link that takes no new LSP (RFC 5817 §4.1).
const MetricDrained Metric = 1<<32 - 1

// Colours is a set of administrative groups, a bit each (RFC 3630 §2.5.9).
type Colours uint32

// SRLG names a risk, such as a duct, that links share (RFC 4202 §2.3).
type SRLG uint32

// LinkProtection is a set of the link protection types of RFC 4203 §1.2.
type LinkProtection uint8

// The link protection types.
const (
	ExtraTraffic LinkProtection = 1 << iota
	Unprotected
	SharedProtection
	DedicatedOneToOne
	DedicatedOnePlusOne

	// SpanProtected is any of the types that mend a cut fibre within the link.
	SpanProtected = SharedProtection | DedicatedOneToOne | DedicatedOnePlusOne
)

// Capability is an Interface Switching Capability Descriptor (RFC 4202 §2.4):
// what one direction of a link can switch, and how much room it has left.
type Capability struct {
	Switching       Switching
	Encoding        Encoding
	MaxLSPBandwidth [Priorities]Bandwidth
	// Specific is the encoded switching-capability-specific information.
	// Only the link's technology reads it, and nobody changes it.
	Specific []byte
}

// Equal reports whether two descriptors say the same.
func (c Capability) Equal(other Capability) bool {
	return c.Switching == other.Switching && c.Encoding == other.Encoding &&
		c.MaxLSPBandwidth == other.MaxLSPBandwidth && string(c.Specific) == string(other.Specific)
}
