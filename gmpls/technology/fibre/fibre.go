// Package fibre is the technology of switches that connect whole ports (FSC,
// RFC 4202 §2.4.5). Line specifications, signals and requests go in; port labels
// (RFC 3471 §3.2.1.1) and descriptors come out.
package fibre

import (
	"fmt"
	"iter"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// name is that of the line and of the signal.
const name = "fibre"

// bandwidth is 100 Gb/s. A fibre has no rate of its own, but requests and
// descriptors must state one.
const bandwidth gmpls.Bandwidth = 100e9 / 8

// Technology has the line fibre and the signal fibre. Its zero value is ready
// to use.
type Technology struct{}

// Lines lists the fibre.
func (Technology) Lines() []string { return []string{name} }

// Signals lists the fibre.
func (Technology) Signals() []gmpls.SignalType { return []gmpls.SignalType{name} }

// Line returns a fibre.
func (Technology) Line(spec technology.LineSpec) (technology.Line, error) {
	if spec.Name != name {
		return nil, fmt.Errorf("%q is not a fibre line (known: %s)", spec.Name, name)
	}
	if err := circuit.CheckSpec(spec); err != nil {
		return nil, err
	}
	return &line{spec}, nil
}

// Traffic returns the one form of a fibre signal.
func (Technology) Traffic(signal gmpls.Signal) ([]technology.Traffic, error) {
	if signal.Type != name {
		return nil, fmt.Errorf("%q is not a fibre signal (known: %s)", signal.Type, name)
	}
	if err := circuit.CheckSignal(signal); err != nil {
		return nil, err
	}
	return []technology.Traffic{port{gmpls.Request{
		Encoding:  gmpls.EncodingFibre,
		Switching: gmpls.SwitchingFibre,
		Traffic:   gmpls.TrafficParameters{Format: gmpls.IntServ, Bandwidth: bandwidth},
	}}}, nil
}

// line carries one signal or none.
type line struct{ spec technology.LineSpec }

func (l *line) Spec() technology.LineSpec { return l.spec }

func (*line) Extent() gmpls.Resource { return gmpls.Resource{} }

// Accept takes any payload at any rate, in any framing that light can have,
// since the switch never looks at it.
func (*line) Accept(r gmpls.Request) (technology.Traffic, error) {
	switch r.Encoding {
	case gmpls.EncodingFibre, gmpls.EncodingLambda, gmpls.EncodingOpticalChannel, gmpls.EncodingSDH, gmpls.EncodingEthernet:
	default:
		return nil, fmt.Errorf("%w: a fibre line does not carry %v", technology.ErrEncoding, r.Encoding)
	}
	if r.Switching != gmpls.SwitchingFibre {
		return nil, fmt.Errorf("%w: a fibre line is FSC, not %v", technology.ErrSwitching, r.Switching)
	}
	if err := circuit.CheckPeakRate(r.Traffic); err != nil {
		return nil, err
	}
	return port{r}, nil
}

func (*line) Free(t technology.Traffic, used iter.Seq[technology.Use]) gmpls.LabelSet {
	if _, ok := t.(port); !ok || taken(used) {
		return nil
	}
	return gmpls.LabelSet{circuit.PortLabel}
}

func (*line) Fit(t technology.Traffic, label gmpls.Label, used iter.Seq[technology.Use]) (whole gmpls.Resource, err error) {
	if _, ok := t.(port); !ok {
		return whole, circuit.Unacceptable("a fibre line carries only whole fibres")
	}
	if err := circuit.CheckPortLabel(label); err != nil {
		return whole, err
	}
	if taken(used) {
		return whole, circuit.InUse("the fibre is taken")
	}
	return whole, nil
}

// Advertise gives no specific information: RFC 4203 §1.4 defines none for FSC.
func (*line) Advertise(used iter.Seq[technology.Use]) gmpls.Capability {
	return gmpls.Capability{
		Switching: gmpls.SwitchingFibre,
		Encoding:  gmpls.EncodingFibre,
		MaxLSPBandwidth: circuit.ByPriority(used, func(held iter.Seq[technology.Use]) gmpls.Bandwidth {
			if taken(held) {
				return 0
			}
			return bandwidth
		}),
	}
}

func taken(used iter.Seq[technology.Use]) bool {
	for range circuit.Each(used) {
		return true
	}
	return false
}

// port is the traffic of a whole fibre. It keeps the request for the next hop.
type port struct{ request gmpls.Request }

func (p port) Request() gmpls.Request { return p.request }

func (port) Continuous() bool { return false }

// Room ignores the encoding, which others give as lambda (RFC 4202 §3.8).
func (port) Room(capability gmpls.Capability, priority gmpls.Priority) (technology.Positions, int) {
	if capability.Switching != gmpls.SwitchingFibre {
		return nil, 0
	}
	return circuit.Room(capability.MaxLSPBandwidth[circuit.Level(priority)] > 0, 1)
}

func (port) Label(technology.Position) gmpls.Label { return circuit.PortLabel }

func (port) Position(label gmpls.Label) (technology.Position, bool) {
	return 0, circuit.CheckPortLabel(label) == nil
}

func (port) Describe(label gmpls.Label) string {
	if circuit.CheckPortLabel(label) != nil {
		return "label " + label.String()
	}
	return "whole fibre"
}
