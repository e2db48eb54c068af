// Package sdh is the technology of SONET and SDH switches. It owns the
// multiplex, the traffic parameters and labels of RFC 4606, and the TDM
// descriptor of RFC 4203. Line specifications, signals and requests go in;
// labels, slots and descriptors come out.
//
// The two hierarchies are one to signalling, so a signal named in either travels
// on the lines of both. Only VT3 is SONET's alone.
package sdh

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// Technology has the lines stm-1 to stm-256 and oc-3 to oc-768, and their
// signals. Its zero value is ready to use.
type Technology struct{}

// Lines lists the SDH lines, then the SONET ones.
func (Technology) Lines() (names []string) {
	for _, h := range hierarchies {
		for _, f := range frames {
			names = append(names, strings.ToLower(f.name(h)))
		}
	}
	return names
}

// Line returns a line of the rate and hierarchy that the specification names.
func (t Technology) Line(spec technology.LineSpec) (technology.Line, error) {
	for _, h := range hierarchies {
		for _, f := range frames {
			if strings.ToLower(f.name(h)) != spec.Name {
				continue
			}
			if err := circuit.CheckSpec(spec); err != nil {
				return nil, err
			}
			return &line{spec, f, h}, nil
		}
	}
	return nil, fmt.Errorf("%q is not a SONET or SDH line (known: %s)", spec.Name, strings.Join(t.Lines(), ", "))
}

// Signals lists the containers. Claims knows the names that are made from them,
// and those of transparent signals.
func (Technology) Signals() []gmpls.SignalType { return slices.Clone(signalNames()) }

var signalNames = sync.OnceValue(func() (names []gmpls.SignalType) {
	for _, h := range hierarchies {
		for _, c := range containers {
			if c.existsIn(h) {
				names = append(names, gmpls.SignalType(strings.ToLower(c.name(h))))
			}
		}
	}
	return names
})

// Claims reports whether the name is of a SONET or SDH kind, valid or not.
func (Technology) Claims(name gmpls.SignalType) bool {
	base, _, _ := circuit.Decompose(name)
	for _, prefix := range []string{"vc-", "vt", "sts-", "stm-", "oc-"} {
		if strings.HasPrefix(base, prefix) {
			return true
		}
	}
	return false
}

// Traffic returns the one form of the signal.
func (Technology) Traffic(signal gmpls.Signal) ([]technology.Traffic, error) {
	t, err := named(signal.Type)
	if err == nil {
		err = circuit.CheckSignal(signal)
	}
	if err != nil {
		return nil, err
	}
	return []technology.Traffic{t}, nil
}

// named returns the traffic of a name such as 3xvc-4-7v or stm-16-ms.
func named(name gmpls.SignalType) (technology.Traffic, error) {
	base, composition, err := circuit.Decompose(name)
	if err != nil {
		return nil, err
	}
	for _, h := range hierarchies {
		for _, c := range containers {
			if !c.existsIn(h) || strings.ToLower(c.name(h)) != base {
				continue
			}
			if err := c.checkVirtual(composition.Virtual, h); err != nil {
				return nil, err
			}
			return path{c, h, composition, c.parameters(h, composition).request()}.traffic(), nil
		}
		if t, ok := namedTransparent(base, h); ok {
			if composition != circuit.Single {
				return nil, fmt.Errorf("%s fills its line, so it cannot be concatenated or multiplied", base)
			}
			return t, nil
		}
	}
	return nil, fmt.Errorf("%q is not a SONET or SDH signal (known: vc-11, vc-12, vc-2, vc-3, vc-4, vc-4-4c to vc-4-256c, "+
		"vt1.5, vt2, vt3, vt6, sts-1, sts-3c to sts-768c; composed as in vc-4-7v or 3xvc-4; transparent as in stm-16, stm-16-ms or oc-48)", name)
}
