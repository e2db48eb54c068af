package simhw

import (
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Line describes the fixed grid of a line port.
type Line struct {
	// Extent is the spectrum that the port passes, from the low edge of its
	// first channel to the high edge of its last.
	Extent gmpls.Spectrum
	// Raster is the width of each channel. They lie side by side from the low
	// edge of Extent.
	Raster gmpls.Frequency
}

// port is a line port or, if it has no line, a client port.
type port struct {
	owner    *Switch
	name     gmpls.Port
	channels map[gmpls.Resource]*channel // those ever used

	line    *Line
	fibre   *span   // the direction that leaves the port
	monitor monitor // of the whole port

	client    Client
	reception *reception // of the signal that the client expects
}

// channel is both directions of one resource of a port. The channels of a port
// never overlap, so an output can collide only with itself.
type channel struct {
	port     *port
	resource gmpls.Resource

	// As an input of the fabric.
	entering light
	feeds    []*channel
	monitor  monitor

	// As an output.
	source  *channel
	managed bool // a controller chose the source
	leaving light
}

func (p *port) isLine() bool { return p.line != nil }

func (p *port) channel(resource gmpls.Resource) (*channel, error) {
	if c := p.channels[resource]; c != nil {
		return c, nil
	}
	if err := p.check(resource); err != nil {
		return nil, err
	}
	c := &channel{port: p, resource: resource}
	c.monitor = monitor{owner: p.owner, input: c.endpoint()}
	p.channels[resource] = c
	return c, nil
}

// check says why the resource is not a channel of the port.
func (p *port) check(resource gmpls.Resource) error {
	if !p.isLine() {
		if !resource.IsWhole() {
			return fmt.Errorf("client port %s is switched whole, not as %v", p.name, resource)
		}
		return nil
	}
	spectrum, extent := resource.Spectrum, p.line.Extent
	switch {
	case spectrum.IsZero():
		return fmt.Errorf("line port %s needs a spectrum", p.name)
	case !extent.Contains(spectrum):
		return fmt.Errorf("%v is outside port %s, which passes %v to %v", spectrum, p.name, extent.Low, extent.High)
	case spectrum.Width() != p.line.Raster || (spectrum.Low-extent.Low)%p.line.Raster != 0:
		return fmt.Errorf("%v is off the %v raster of port %s", spectrum, p.line.Raster, p.name)
	}
	return nil
}

// sortedChannels keeps the order of a map from reaching the order of events.
func (p *port) sortedChannels() []*channel {
	return slices.SortedFunc(maps.Values(p.channels), func(a, b *channel) int {
		return a.endpoint().Compare(b.endpoint())
	})
}

func (c *channel) endpoint() gmpls.Endpoint {
	return gmpls.Endpoint{Port: c.port.name, Resource: c.resource}
}
