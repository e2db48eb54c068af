// Package otn is the technology of ODU switches (ITU-T G.709). It owns the
// traffic parameters, labels and port numbers of RFC 7139, the older formats of
// RFC 4328, and the descriptor of RFC 7138. Line specifications, signals and
// requests go in; labels, tributary slots and descriptors come out.
package otn

import (
	"fmt"
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// Technology has the lines otu1 to otu4, with 1.25G slots, and otu2-2.5g and
// otu3-2.5g. Its signals are the ODUs. Its zero value is ready to use.
type Technology struct{}

// Lines lists the lines.
func (Technology) Lines() (names []string) {
	for _, s := range servers {
		names = append(names, s.name)
	}
	return names
}

// Line returns the line that the specification names.
func (t Technology) Line(spec technology.LineSpec) (technology.Line, error) {
	for _, s := range servers {
		if s.name != spec.Name {
			continue
		}
		if err := circuit.CheckSpec(spec); err != nil {
			return nil, err
		}
		return &line{spec, s}, nil
	}
	return nil, fmt.Errorf("%q is not an OTN line (known: %s)", spec.Name, strings.Join(t.Lines(), ", "))
}

// Signals lists the ODUs. Claims knows the names that are made from them.
func (Technology) Signals() (names []gmpls.SignalType) {
	for _, k := range kinds {
		names = append(names, k.container())
	}
	return names
}

// Claims reports whether the name is of an OTN kind, valid or not.
func (Technology) Claims(name gmpls.SignalType) bool {
	base, _, _ := circuit.Decompose(name)
	return strings.HasPrefix(base, "odu")
}

// Traffic returns the one form of the signal, that of RFC 7139.
func (Technology) Traffic(signal gmpls.Signal) ([]technology.Traffic, error) {
	base, composition, err := circuit.Decompose(signal.Type)
	if err != nil {
		return nil, err
	}
	o := odu{kind: kindOf(gmpls.SignalType(base)), composition: composition}
	if o.kind == unknown {
		return nil, fmt.Errorf("%q is not an OTN signal (known: odu0 to odu4, odu2e, oduflex, oduflex-gfp; composed as in odu1-4v or 3xodu0)", signal.Type)
	}
	if err := o.checkComposition(); err != nil {
		return nil, err
	}
	if o.kind.isFlexible() {
		if o.rate, err = orderedRate(o.kind, signal.Rate); err != nil {
			return nil, err
		}
		signal.Rate = 0
	}
	if err := circuit.CheckSignal(signal); err != nil {
		return nil, err
	}
	o.request = gmpls.Request{Encoding: gmpls.EncodingODU, Switching: gmpls.SwitchingOTN, Traffic: o.parameters()}
	return []technology.Traffic{o.traffic()}, nil
}

// orderedRate returns the Bit_Rate for an operator's rate. That of a GFP ODUflex
// is rounded up to one of the 80 of RFC 7139 §5.2.
func orderedRate(k kind, ordered gmpls.BitRate) (gmpls.Bandwidth, error) {
	if ordered <= 0 {
		return 0, fmt.Errorf("the signal %s needs a rate (gbps) above zero", k.container())
	}
	rate := gmpls.Bandwidth(float64(ordered) * 1e6 / 8)
	if k == flexCBR && otu4.need(k, rate) > 0 {
		return rate, nil
	}
	for n := 1; k == flexGFP && n <= otu4.slots; n++ {
		if gfpRate(n) >= rate {
			return gfpRate(n), nil
		}
	}
	return 0, fmt.Errorf("an %v of %v is more than an OTU4 holds", k, ordered)
}
