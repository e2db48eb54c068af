package simhw

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// port is a line port or, if it has no line, a client port.
type port struct {
	owner    *Switch
	name     gmpls.Port
	channels map[gmpls.Resource]*channel // those in use or lit
	inputs   []*channel                  // those that feed an output

	line               *Line
	outgoing, incoming *span
	monitor            monitor // of the whole port
	traces             Traces
	terminal           *Terminal
	adapter            *adapter // in place of a fibre

	laser     Laser
	client    Client
	reception *reception // of the signal that the client expects
	receiving bool       // all of that signal
}

// channel is both directions of one resource of a port. Channels may overlap,
// but two that do are never both outputs.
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
	c.monitor = monitor{port: p, resource: resource}
	if resource.IsWhole() {
		c.monitor.resource = gmpls.WholeFibre
	}
	p.channels[resource] = c
	return c, nil
}

// check says why the resource is not a channel of the port.
func (p *port) check(resource gmpls.Resource) error {
	switch {
	case p.adapter != nil && resource.IsWhole():
	case p.isLine():
		return p.line.check(p.name, resource)
	case resource.Slots.Len() > 1 || resource != gmpls.Resource{Slots: resource.Slots}:
		return fmt.Errorf("client port %s is switched whole or by the number of a member, not as %v", p.name, resource)
	}
	return nil
}

// tidy forgets a channel that is neither in use nor lit, since a line can be
// divided in countless ways.
func (p *port) tidy(resource gmpls.Resource) {
	c := p.channels[resource]
	if c != nil && c.source == nil && len(c.feeds) == 0 && !c.monitor.lit && !c.monitor.reported.lit {
		delete(p.channels, resource)
	}
}

// sortedChannels keeps the order of a map from reaching the order of events.
func (p *port) sortedChannels() []*channel {
	return slices.SortedFunc(maps.Values(p.channels), (*channel).compare)
}

func (c *channel) compare(other *channel) int { return compareResources(c.resource, other.resource) }

// compareResources also orders resources that differ only in what they hold.
func compareResources(a, b gmpls.Resource) int {
	return cmp.Or(gmpls.Endpoint{Resource: a}.Compare(gmpls.Endpoint{Resource: b}),
		cmp.Compare(a.Container, b.Container), cmp.Compare(a.PortNumber, b.PortNumber))
}

func (c *channel) endpoint() gmpls.Endpoint {
	return gmpls.Endpoint{Port: c.port.name, Resource: c.resource}
}

// connect gives an output another source, or none. No light moves yet.
func (c *channel) connect(source *channel) {
	if old := c.source; old != nil {
		if old.feeds = without(old.feeds, c); len(old.feeds) == 0 {
			old.port.inputs = without(old.port.inputs, old)
		}
	}
	if c.source = source; source != nil {
		if source.feeds = append(source.feeds, c); len(source.feeds) == 1 {
			source.port.inputs = append(source.port.inputs, source)
		}
	}
}

func without(list []*channel, c *channel) []*channel {
	return slices.DeleteFunc(list, func(other *channel) bool { return other == c })
}
