package simhw

import (
	"fmt"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
)

// SignalID names what one client sends, so a two-way service has two. The
// empty ID is no signal.
type SignalID string

// Client is the equipment at a client port. Its transmitter is tunable: it
// lights every output that its port feeds, on whatever wavelength. Either
// signal may be empty.
type Client struct {
	Sends, Expects SignalID
}

// reception is the history of one signal at the clients that expect it.
type reception struct {
	receivers int // that it reaches now
	arrived   bool
	lost      time.Time
	outages   []time.Duration
}

// Attach plugs a client into a port, in place of any that is there.
func (p *Plant) Attach(s *Switch, port gmpls.ClientPort, client Client) error {
	c, err := s.channel(gmpls.Endpoint{Port: port.Port()})
	if err != nil {
		return fmt.Errorf("attaching a client to switch %s: %w", s.Name(), err)
	}
	if client.Expects != "" && p.receptions[client.Expects] == nil {
		p.receptions[client.Expects] = &reception{}
	}
	at := c.port
	if at.client != client || at.reception != p.receptions[client.Expects] {
		at.stopReceiving(c.leaving.signal)
		at.client, at.reception = client, p.receptions[client.Expects]
		at.startReceiving(c.leaving.signal)
		c.enter(light{signal: client.Sends})
	}
	return nil
}

// Detach unplugs the client of a port, if it has one. If its signal was
// arriving, an outage begins. That light may stay on the empty port, but any
// that comes later is a Violation.
func (p *Plant) Detach(s *Switch, port gmpls.ClientPort) {
	if c, err := s.channel(gmpls.Endpoint{Port: port.Port()}); err == nil {
		c.port.stopReceiving(c.leaving.signal)
		c.port.client, c.port.reception = Client{}, nil
		c.enter(light{})
	}
}

// Arrives reports whether the signal now reaches a client that expects it.
func (p *Plant) Arrives(signal SignalID) bool {
	r := p.receptions[signal]
	return r != nil && r.receivers > 0
}

// Outages returns the length of each ended gap in a signal since it first
// arrived. A gap runs on while its receiver is detached, or moves to another
// port.
func (p *Plant) Outages(signal SignalID) []time.Duration {
	if r := p.receptions[signal]; r != nil {
		return slices.Clone(r.outages)
	}
	return nil
}

// Forget drops the history of a signal. A client that expects it may still
// receive it, but Arrives and Outages know nothing of that until the next
// Attach, so the ID can serve a new service.
func (p *Plant) Forget(signal SignalID) { delete(p.receptions, signal) }

// startReceiving judges a signal that has begun to leave a client port.
func (p *port) startReceiving(signal SignalID) {
	plant := p.owner.plant
	switch signal {
	case "":
	case p.client.Expects:
		p.reception.gain(plant.clock.Now())
	default:
		expected := "no signal"
		if p.client.Expects != "" {
			expected = fmt.Sprintf("%q", p.client.Expects)
		}
		plant.violate(p, fmt.Sprintf("signal %q reached port %s of switch %s, which expects %s", signal, p.name, p.owner.Name(), expected))
	}
}

func (p *port) stopReceiving(signal SignalID) {
	if signal != "" && signal == p.client.Expects {
		p.reception.receivers--
		p.reception.lost = p.owner.plant.clock.Now()
	}
}

func (r *reception) gain(now time.Time) {
	if r.arrived && r.receivers == 0 && now.After(r.lost) {
		r.outages = append(r.outages, now.Sub(r.lost))
	}
	r.arrived = true
	r.receivers++
}
