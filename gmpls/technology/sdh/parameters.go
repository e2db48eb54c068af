package sdh

import (
	"encoding/binary"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

const trafficFormat gmpls.TrafficFormat = 4 // RFC 4606 §2.2

const (
	parametersLen = 16

	standardConcatenation = 1 // the only flag of RCC
)

// parameters are the traffic parameters of RFC 4606 §2.1, less the profile,
// which is sent as zero and ignored.
type parameters struct {
	signalType uint8
	rcc        uint8
	ncc        uint16
	circuit.Composition
	transparency transparency
}

func (c *container) parameters(h hierarchy, composition circuit.Composition) parameters {
	p := parameters{signalType: c.signalType, Composition: composition}
	// An STS-3c counts as a concatenation of one, and a VC-4 as none (note 3).
	if c.slots > slotsPerAUG || c.slots == slotsPerAUG && h == sonet {
		p.rcc, p.ncc = standardConcatenation, uint16(c.slots/slotsPerAUG)
	}
	return p
}

func (p parameters) request() gmpls.Request {
	b := append(make([]byte, 0, parametersLen), p.signalType, p.rcc)
	for _, field := range [...]uint16{p.ncc, p.Virtual, p.Multiplier} {
		b = binary.BigEndian.AppendUint16(b, field)
	}
	b = binary.BigEndian.AppendUint32(b, uint32(p.transparency))
	return gmpls.Request{
		Encoding:  gmpls.EncodingSDH,
		Switching: gmpls.SwitchingTDM,
		Traffic:   gmpls.TrafficParameters{Format: trafficFormat, Encoded: string(b[:parametersLen])},
	}
}

func parseParameters(t gmpls.TrafficParameters) (parameters, error) {
	if t.Format != trafficFormat {
		return parameters{}, circuit.Unsupported("SONET and SDH take a TSPEC of C-Type %d, not %d", trafficFormat, t.Format)
	}
	if len(t.Encoded) != parametersLen {
		return parameters{}, circuit.Malformed("a SONET/SDH TSPEC has %d bytes, not %d", parametersLen, len(t.Encoded))
	}
	b, order := []byte(t.Encoded), binary.BigEndian
	p := parameters{
		signalType: b[0], rcc: b[1], ncc: order.Uint16(b[2:]),
		Composition:  circuit.Composition{Virtual: order.Uint16(b[4:]), Multiplier: order.Uint16(b[6:])},
		transparency: transparency(order.Uint32(b[8:])) & (regeneratorSection | multiplexSection),
	}
	switch {
	case p.rcc == 0:
		p.ncc = 0
	case p.rcc&standardConcatenation == 0:
		return p, circuit.Unsupported("only standard contiguous concatenation is supported, not RCC %#x", p.rcc)
	case p.ncc == 0:
		return p, circuit.Malformed("the contiguous concatenation has no components")
	}
	return p, p.Check()
}

// container returns the container that parameters without transparency ask for.
func (p parameters) container() (*container, error) {
	components := int(max(p.ncc, 1))
	for _, c := range containers {
		if c.signalType == p.signalType && max(c.slots/slotsPerAUG, 1) == components {
			return c, nil
		}
	}
	if components > 1 {
		return nil, circuit.Unsupported("%d of signal type %d are not a standard contiguous concatenation", components, p.signalType)
	}
	return nil, circuit.Unsupported("signal type %d is not a SONET or SDH container", p.signalType)
}
