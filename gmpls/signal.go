package gmpls

// SignalType names a kind of signal as an operator does, such as "och".
type SignalType string

// OpticalChannel is one wavelength.
const OpticalChannel SignalType = "och"

// Signal is what an operator asks the network to carry.
type Signal struct {
	Type SignalType `json:"type"`
	// Centre is the frequency that the signal must have, or zero for any.
	Centre Frequency `json:"mhz,omitzero"`
}

// Request is a signal as signalling asks for it: the generalised label request
// (RFC 3471 §3.1) and the traffic parameters.
type Request struct {
	Encoding  Encoding
	Switching Switching
	Payload   Payload
	Traffic   TrafficParameters
}

// TrafficFormat is the C-Type of a SENDER_TSPEC and of its FLOWSPEC.
type TrafficFormat uint8

// IntServ is the format of RFC 2210, of which GMPLS reads only the peak rate.
const IntServ TrafficFormat = 2

// TrafficParameters give the size of a signal.
type TrafficParameters struct {
	Format TrafficFormat
	// Bandwidth is the peak rate of the IntServ format (RFC 3473 §2.2).
	Bandwidth Bandwidth
	// Encoded is the body of any other format. Only a technology reads it.
	Encoded string
}
