package otn

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

const (
	trafficFormat       gmpls.TrafficFormat = 7 // RFC 7139 §5
	legacyTrafficFormat gmpls.TrafficFormat = 5 // RFC 4328 §6
	parametersLen                           = 12
)

// parameters returns the traffic parameters of RFC 7139 §5.
func (o odu) parameters() gmpls.TrafficParameters {
	b := []byte{byte(o.kind), 0, 0, 0}
	b = binary.BigEndian.AppendUint16(b, o.composition.Virtual)
	b = binary.BigEndian.AppendUint16(b, o.composition.Multiplier)
	return gmpls.TrafficParameters{Format: trafficFormat, Encoded: string(appendBandwidth(b, o.rate))}
}

func appendBandwidth(b []byte, rate gmpls.Bandwidth) []byte {
	return binary.BigEndian.AppendUint32(b, math.Float32bits(float32(rate)))
}

func bandwidthAt(b []byte) gmpls.Bandwidth {
	return gmpls.Bandwidth(math.Float32frombits(binary.BigEndian.Uint32(b)))
}

// parseRequest reads the parameters of RFC 7139 §5, or of RFC 4328 §3.2 if the
// switching type is TDM. The NMC of those is ignored: it follows from the signal
// and the line, and so may change from hop to hop.
func parseRequest(r gmpls.Request) (odu, error) {
	o, format := odu{request: r}, trafficFormat
	if o.isLegacy() {
		format = legacyTrafficFormat
	}
	b := []byte(r.Traffic.Encoded)
	switch {
	case r.Traffic.Format != format:
		return o, circuit.Unsupported("an ODU of switching type %v takes a TSPEC of C-Type %d, not %d", r.Switching, format, r.Traffic.Format)
	case len(b) != parametersLen:
		return o, circuit.Malformed("an OTN TSPEC has %d bytes, not %d", parametersLen, len(b))
	}
	o.kind = kind(b[0])
	o.composition = circuit.Composition{Virtual: binary.BigEndian.Uint16(b[4:]), Multiplier: binary.BigEndian.Uint16(b[6:])}
	if err := o.composition.Check(); err != nil {
		return o, err
	}
	if err := o.checkComposition(); err != nil {
		return o, circuit.Malformed("%v", err)
	}
	switch {
	case !slices.Contains(kinds[:], o.kind):
		return o, circuit.Unsupported("%v is not supported", o.kind)
	case o.isLegacy() && !o.kind.isOriginal():
		return o, circuit.Unsupported("the format of RFC 4328 has no %v", o.kind)
	case o.kind.isFlexible():
		o.rate = bandwidthAt(b[8:])
		return o, o.checkRate()
	}
	return o, nil
}

func (o odu) checkRate() error {
	switch {
	case o.rate <= 0 || math.IsNaN(float64(o.rate)):
		return circuit.Malformed("%v is not the rate of an ODUflex", o.rate)
	case o.kind == flexGFP && gfpSlots(o.rate) == 0:
		return circuit.Unsupported("%s is not a whole number of tributary slots", o.name())
	}
	return nil
}

// checkComposition applies RFC 7139 §5 and §5.3.
func (o odu) checkComposition() error {
	const mostVirtual = 256 // G.709's sequence number has 8 bits
	switch c := o.composition; {
	case c.Virtual != 0 && !o.kind.isOriginal():
		return fmt.Errorf("only ODU1, ODU2 and ODU3 can be concatenated virtually, not %v", o.kind)
	case c.Virtual > mostVirtual:
		return fmt.Errorf("a virtual concatenation of %v has at most %d members, not %d", o.kind, mostVirtual, c.Virtual)
	case c.Multiplier != 1 && o.kind.isFlexible():
		return fmt.Errorf("an %v cannot be multiplied", o.kind)
	}
	return nil
}
