package sdh

import (
	"strings"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/gmpls/technology/internal/circuit"
)

// transparency says which overhead must arrive unchanged (RFC 4606 §2.1).
type transparency uint32

const (
	regeneratorSection transparency = 1 << iota
	multiplexSection
)

// layer names the transparency. That of the regenerator section covers the
// whole frame, and overrides the other.
func (t transparency) layer(h hierarchy) string {
	if t&regeneratorSection != 0 {
		return [...]string{sdh: "RS", sonet: "section"}[h]
	}
	return [...]string{sdh: "MS", sonet: "line"}[h]
}

// transparent is the traffic of a whole frame. It has a port label (RFC 4606
// §3), so it travels only on lines of its own rate.
type transparent struct {
	frame        frame
	hierarchy    hierarchy
	transparency transparency
	request      gmpls.Request
}

// namedTransparent reads a name such as stm-16-ms. Without a layer, the whole
// frame is meant.
func namedTransparent(name string, h hierarchy) (transparent, bool) {
	for _, f := range frames {
		for _, kept := range [...]transparency{regeneratorSection, multiplexSection} {
			t := transparent{frame: f, hierarchy: h, transparency: kept}
			if name == t.name(h) || name == strings.ToLower(f.name(h)) {
				t.request = parameters{signalType: f.signalType, Composition: circuit.Single, transparency: kept}.request()
				return t, true
			}
		}
	}
	return transparent{}, false
}

func (t transparent) name(h hierarchy) string {
	return strings.ToLower(t.frame.name(h) + "-" + t.transparency.layer(h))
}

func (t transparent) Request() gmpls.Request { return t.request }

func (transparent) Continuous() bool { return false }

func (t transparent) Room(capability gmpls.Capability, priority gmpls.Priority) (technology.Positions, int) {
	d, ok := readDescriptor(capability, priority)
	// Without our extension, the best evidence of the rate is the room at priority 0.
	if !ok || d.slots != t.frame.slots && (d.slots != 0 || exceeds(d.largestEver, t.frame.bandwidth())) {
		return nil, 0
	}
	return circuit.Room(!exceeds(t.frame.bandwidth(), d.largest), 1)
}

func (transparent) Label(technology.Position) gmpls.Label { return circuit.PortLabel }

func (transparent) Position(label gmpls.Label) (technology.Position, bool) {
	return 0, circuit.CheckPortLabel(label) == nil
}

func (t transparent) Describe(label gmpls.Label) string {
	if _, ok := t.Position(label); !ok {
		return "label " + label.String()
	}
	return t.frame.name(t.hierarchy) + ", " + t.transparency.layer(t.hierarchy) + " transparent"
}
