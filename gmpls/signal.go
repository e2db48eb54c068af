package gmpls

import (
	"math"
	"strconv"
)

// SignalType names a kind of signal as an operator does, such as "och".
type SignalType string

// OpticalChannel is one wavelength.
const OpticalChannel SignalType = "och"

// Signal is what an operator asks the network to carry.
type Signal struct {
	Type SignalType `json:"type"`
	// Centre is the frequency that the signal must have, or zero for any.
	Centre Frequency `json:"mhz,omitzero"`
	// Width is that of a flexi-grid slot, Rate that of a transceiver's mode or
	// of an ODUflex, and Channels the size of a waveband. Zero is not given.
	Width    Frequency `json:"width-mhz,omitzero"`
	Rate     BitRate   `json:"mbps,omitzero"`
	Channels int       `json:"channels,omitzero"`
}

// BitRate is in megabits a second.
type BitRate int64

// Gbps is a gigabit a second.
const Gbps BitRate = 1000

// FromGbps returns the rate, to the nearest megabit a second.
func FromGbps(gbps float64) BitRate { return BitRate(math.Round(gbps * float64(Gbps))) }

// Gbps returns the rate in gigabits a second.
func (r BitRate) Gbps() float64 { return float64(r) / float64(Gbps) }

func (r BitRate) String() string { return strconv.FormatFloat(r.Gbps(), 'f', -1, 64) + " Gb/s" }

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
