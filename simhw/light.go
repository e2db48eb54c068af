package simhw

import "github.com/gmplsd/gmplsd/gmpls"

// light is what a channel carries. The zero value is darkness.
type light struct {
	signal SignalID
	// member numbers this part of a concatenation, and members has all that the
	// client sends. Both are empty for a signal in one piece.
	member, members gmpls.Slots
	// garbled is set once the light has passed an input that did not match it.
	garbled bool
	// spans counts the fibres crossed, so that light caught in a loop of
	// cross-connects fades instead of circling for ever.
	spans int
	// added is the loss that it has met beyond what the plant was laid with.
	added Decibels
	// payload is set on an adapter's carrier.
	payload *payload
}

func (l light) lit() bool { return l.signal != "" }

// enter sets the light at an input, and passes it through the fabric.
func (c *channel) enter(l light) {
	c.entering = l
	for _, output := range c.feeds {
		output.shine()
	}
}

// shine brings an output into line with its source, and passes on any change.
func (c *channel) shine() {
	var now light
	if c.source != nil && c.source.lights(c) {
		now = c.source.entering
	}
	before := c.leaving
	if now == before {
		if p := c.port; !p.isLine() && p.laser.Frequency != 0 { // It may come by another channel.
			p.setReceiving(p.complete())
		}
		return
	}
	c.leaving = now
	switch p := c.port; {
	case c.isCarrier():
		p.unpack(now)
	case p.adapter != nil:
		p.pack()
	case p.outgoing != nil:
		p.outgoing.launch(c.resource, now)
	case !p.isLine():
		if now.signal != before.signal || now.member != before.member || now.garbled != before.garbled {
			c.judge()
		}
		p.setReceiving(p.complete())
	}
}

// arriving returns the light that comes in by a line port, which nobody may change.
func (p *port) arriving() map[gmpls.Resource]light {
	switch {
	case p.owner.off:
	case p.adapter != nil && p.adapter.received.lit():
		return p.adapter.received.payload.signals
	case p.incoming != nil && !p.incoming.severed && !p.misconnected():
		return p.incoming.intact
	}
	return nil
}

func (p *port) watch() {
	lit, trace := false, ""
	switch s := p.incoming; {
	case p.owner.off:
	case p.adapter != nil:
		lit = p.adapter.received.lit()
	case s != nil && !s.severed:
		lit, trace = s.supervised() || len(s.intact) > 0, s.trace
	}
	p.monitor.observe(lit, p.leastAdded(), trace)
}

// receive passes on a change in the light that arrives on one resource.
func (p *port) receive(resource gmpls.Resource) {
	p.watch()
	// A port on another grid sees that there is light, but has no channel for it.
	if c, err := p.channel(resource); err == nil {
		c.receive()
		p.tidy(resource)
	}
	for _, c := range p.inputs {
		if c.resource.Overlaps(resource) && c.resource != resource {
			c.receive()
		}
	}
}

// receiveAll passes on a change in all that arrives.
func (p *port) receiveAll() {
	p.watch()
	for resource := range p.arriving() {
		_, _ = p.channel(resource) // As in receive.
	}
	for _, c := range p.sortedChannels() {
		c.receive()
		p.tidy(c.resource)
	}
}

// receive brings an input of a line into line with what arrives. Garbage is
// passed on, but it is no signal.
func (c *channel) receive() {
	if c.isCarrier() {
		c.monitor.observe(len(c.feeds) > 0 && !c.port.owner.off, 0, "")
		c.enter(c.port.adapter.sent)
		return
	}
	arriving := c.port.arriving()
	l, matches := arriving[c.resource]
	if !matches && len(c.feeds) > 0 {
		var lowest gmpls.Resource
		for resource, other := range arriving {
			if resource.Overlaps(c.resource) && (!l.lit() || compareResources(resource, lowest) < 0) {
				l, lowest = light{signal: other.signal, garbled: true, spans: other.spans}, resource
			}
		}
	}
	l = c.port.worsen(l)
	c.monitor.observe(l.lit() && !l.garbled, l.added, "")
	c.enter(l)
}
