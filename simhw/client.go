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

// Client is the equipment at a client port. It lights every output that its
// port feeds, as far as the port's Laser allows. If
// cross-connects take numbered members from the port, it spreads its signal
// over those. Either signal may be empty.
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
	at, err := s.port(port.Port())
	if err != nil {
		return fmt.Errorf("attaching a client to switch %s: %w", s.Name(), err)
	}
	if client.Expects != "" && p.receptions[client.Expects] == nil {
		p.receptions[client.Expects] = &reception{}
	}
	if at.client != client || at.reception != p.receptions[client.Expects] {
		at.setReceiving(false)
		at.client, at.reception = client, p.receptions[client.Expects]
		for _, c := range at.sortedChannels() {
			c.judge()
		}
		at.setReceiving(at.complete())
		at.transmit()
	}
	return nil
}

// Detach unplugs the client of a port, if it has one. If its signal was
// arriving, an outage begins. That light may stay on the empty port, but any
// that comes later is a Violation.
func (p *Plant) Detach(s *Switch, port gmpls.ClientPort) {
	if at, err := s.port(port.Port()); err == nil {
		at.setReceiving(false)
		at.client, at.reception = Client{}, nil
		at.transmit()
	}
}

// Client returns the equipment at a port, or the zero Client if there is none.
func (s *Switch) Client(port gmpls.Port) Client {
	if p := s.ports[port]; p != nil {
		return p.client
	}
	return Client{}
}

// WatchReceivers has the plant call changed whenever a client gains or loses the
// signal that it expects. The light may be in mid-change, so changed must only take note.
func (p *Plant) WatchReceivers(changed func()) { p.watchers = append(p.watchers, changed) }

// Arrives reports whether the signal now reaches a client that expects it: of a
// concatenation, every member that was sent, each in its place.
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

// transmit lights the inputs of a client port that are in use.
func (p *port) transmit() {
	var numbers []int
	for _, c := range p.inputs {
		numbers = append(numbers, c.resource.Slots.First())
	}
	members := gmpls.SlotsOf(numbers...)
	for _, c := range p.inputs {
		l := light{signal: p.client.Sends}
		if l.lit() && !c.resource.IsWhole() {
			l.member, l.members = c.resource.Slots, members
		}
		c.enter(l)
	}
}

// welcome reports whether what leaves by a channel of a client port belongs there.
func (c *channel) welcome() bool {
	l := c.leaving
	return l.lit() && !l.garbled && l.signal == c.port.client.Expects && l.member == c.resource.Slots
}

// judge notes a violation if what has begun to leave a client port is unwelcome.
func (c *channel) judge() {
	l, p := c.leaving, c.port
	if !l.lit() || c.welcome() {
		return
	}
	reached := fmt.Sprintf("signal %q reached port %s of switch %s", l.signal, p.name, p.owner.Name())
	switch {
	case l.garbled:
		reached += " as garbage: an input on its way overlaps it without matching it"
	case l.signal == p.client.Expects:
		reached += fmt.Sprintf(" with %s in the place of %s", describeMember(l.member), describeMember(c.resource.Slots))
	case p.client.Expects == "":
		reached += ", which expects no signal"
	default:
		reached += fmt.Sprintf(", which expects %q", p.client.Expects)
	}
	p.owner.plant.violate(p, reached)
}

func describeMember(member gmpls.Slots) string {
	if member.IsZero() {
		return "the whole signal"
	}
	return "member " + member.String()
}

// complete reports whether all of the expected signal leaves a client port.
func (p *port) complete() bool {
	var numbers []int
	for _, c := range p.channels {
		if c.heard() {
			numbers = append(numbers, c.resource.Slots.First())
		}
	}
	arrived := gmpls.SlotsOf(numbers...)
	for _, c := range p.channels {
		if c.welcome() && !arrived.Contains(c.leaving.members) {
			return false
		}
	}
	return len(numbers) > 0
}

func (p *port) setReceiving(receiving bool) {
	switch now := p.owner.plant.clock.Now(); {
	case receiving == p.receiving:
		return
	case receiving:
		p.reception.gain(now)
	default:
		p.reception.receivers--
		p.reception.lost = now
	}
	p.receiving = receiving
	for _, changed := range p.owner.plant.watchers {
		changed()
	}
}

func (r *reception) gain(now time.Time) {
	if r.arrived && r.receivers == 0 && now.After(r.lost) {
		r.outages = append(r.outages, now.Sub(r.lost))
	}
	r.arrived = true
	r.receivers++
}
