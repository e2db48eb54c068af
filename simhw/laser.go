package simhw

import (
	"fmt"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Laser is the setting of the transponder at a client port, or of an adapter's
// carrier. Its light enters only a channel that is centred on its frequency, and
// its receiver, which is coherent, hears no other. With the zero Laser a client
// sends and hears on any channel.
type Laser struct {
	Frequency gmpls.Frequency
	// Off stops the transmitter, and leaves the receiver tuned.
	Off bool
}

// suits reports whether the laser can use a channel of a line.
func (l Laser) suits(channel gmpls.Resource) bool {
	return l.Frequency == 0 || channel.Spectrum.IsZero() || channel.Spectrum.Centre() == l.Frequency
}

// SetLaser tunes the laser of a client port or an adapter, at once. A transponder
// is a box of its own, so a power cut of the switch leaves it as it is.
func (s *Switch) SetLaser(name gmpls.Port, laser Laser) error {
	p, err := s.port(name)
	switch {
	case err != nil:
		return fmt.Errorf("setting a laser at switch %s: %w", s.Name(), err)
	case p.isLine() && p.adapter == nil:
		return fmt.Errorf("port %s of switch %s is a line port, and has no laser", name, s.Name())
	case p.laser == laser:
		return nil
	}
	p.laser = laser
	if c := p.channels[gmpls.Resource{}]; c != nil {
		c.enter(c.entering)
	}
	if !p.isLine() {
		p.setReceiving(p.complete())
	}
	return nil
}

// Laser returns the setting of a port's laser.
func (s *Switch) Laser(name gmpls.Port) Laser {
	if p := s.ports[name]; p != nil {
		return p.laser
	}
	return Laser{}
}

// CrossConnectsAt returns those in effect that begin or end at a whole port.
func (s *Switch) CrossConnectsAt(name gmpls.Port) (all []gmpls.CrossConnect) {
	p := s.ports[name]
	if p == nil || p.channels[gmpls.Resource{}] == nil {
		return nil
	}
	c := p.channels[gmpls.Resource{}]
	for _, output := range c.feeds {
		all = append(all, output.crossConnect())
	}
	if c.source != nil {
		all = append(all, c.crossConnect())
	}
	return all
}

// lights reports whether an input's light gets into an output. Only a laser's may not.
func (c *channel) lights(output *channel) bool {
	laser := c.port.laser
	return !c.resource.IsWhole() || !laser.Off && laser.suits(output.resource)
}

// heard reports whether the client receives what leaves by a channel of its port.
func (c *channel) heard() bool {
	return c.welcome() && c.source != nil && c.port.laser.suits(c.source.resource)
}
