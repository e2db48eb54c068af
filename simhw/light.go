package simhw

// light is what a channel carries. The zero value is darkness.
type light struct {
	signal SignalID
	// spans counts the fibres crossed, so that light caught in a loop of
	// cross-connects fades instead of circling for ever.
	spans int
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
	if c.source != nil {
		now = c.source.entering
	}
	before := c.leaving
	if now == before {
		return
	}
	c.leaving = now
	switch p := c.port; {
	case p.fibre != nil:
		p.fibre.launch(c.resource, now)
	case !p.isLine() && now.signal != before.signal:
		p.stopReceiving(before.signal)
		p.startReceiving(now.signal)
	}
}
