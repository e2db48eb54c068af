package lmp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// AddChannel adds a control channel. Like the other Add and Remove methods it may
// be called at any time, and changes nothing if it returns an error.
func (e *Engine) AddChannel(config ChannelConfig) error {
	switch {
	case config.ID == 0 || e.channelByID[config.ID] != nil:
		return fmt.Errorf("LMP control channel %d: its ID must be unique and not zero", config.ID)
	case config.Neighbour == 0 || config.Neighbour == e.config.Node:
		return fmt.Errorf("LMP control channel %d: its neighbour must be another node", config.ID)
	}
	n := e.neighbours[config.Neighbour]
	if n == nil {
		n = newNeighbour(e, config.Neighbour)
		e.neighbours[n.id] = n
	}
	c := newChannel(n, config.ID)
	n.channels, e.channels, e.channelByID[c.id] = append(n.channels, c), append(e.channels, c), c
	c.bringUp()
	e.settle()
	return nil
}

// RemoveChannel takes a control channel down gracefully (RFC 4204 §3.2.3). The
// host carries its messages, and its ID stays taken, until it is reported Gone.
// The last channel to a neighbour can go only after the links.
func (e *Engine) RemoveChannel(id ChannelID) error {
	c := e.channelByID[id]
	if c == nil || c.removed {
		return fmt.Errorf("there is no control channel %d", id)
	}
	if n := c.neighbour; len(n.links) > 0 && len(n.channelsKept()) == 1 {
		return fmt.Errorf("control channel %d is the last to %v, and links still lead there", id, n.id)
	}
	c.removed, e.channels = true, without(e.channels, c)
	c.disable()
	e.touchedChannels = append(e.touchedChannels, c)
	e.settle()
	return nil
}

func (n *neighbour) channelsKept() []*channel {
	return filter(n.channels, func(c *channel) bool { return !c.removed })
}

func (c *channel) forget() {
	e, n := c.engine, c.neighbour
	delete(e.channelByID, c.id)
	if n.channels = without(n.channels, c); len(n.channels) == 0 {
		delete(e.neighbours, n.id)
	}
}

func without[T comparable](all []T, item T) []T {
	return slices.DeleteFunc(all, func(other T) bool { return other == item })
}

// AddLink adds a TE link.
func (e *Engine) AddLink(config LinkConfig) error {
	if err := e.checkLink(config); err != nil {
		return fmt.Errorf("LMP link %d: %w", config.ID, err)
	}
	n := e.neighbours[config.Neighbour]
	l := newLink(n, config)
	n.links, e.links, e.linkByID[config.ID] = append(n.links, l), append(e.links, l), l
	for _, d := range config.DataLinks {
		l.addDataLink(d)
	}
	l.reported = l.status()
	l.introduce()
	e.settle()
	return nil
}

// AddDataLink adds a data link to a TE link, and leaves the others in service.
func (e *Engine) AddDataLink(id gmpls.LinkID, config DataLinkConfig) error {
	l := e.linkByID[id]
	if l == nil {
		return fmt.Errorf("cannot add a data link to link %d: there is no such link", id)
	}
	if err := l.neighbour.checkDataLinks(l.config, config); err != nil {
		return fmt.Errorf("LMP link %d: %w", id, err)
	}
	l.addDataLink(config)
	l.introduce()
	e.settle()
	return nil
}

func (e *Engine) checkLink(config LinkConfig) error {
	n := e.neighbours[config.Neighbour]
	switch {
	case config.ID == 0 || e.linkByID[config.ID] != nil:
		return errors.New("its ID must be unique and not zero")
	case n == nil || n.wdm != nil || len(n.channelsKept()) == 0:
		return fmt.Errorf("no control channel leads to its neighbour %v", config.Neighbour)
	case len(config.DataLinks) == 0:
		return errors.New("it has no data links")
	case config.Identify && (!config.NoTest || e.config.Identifier == nil):
		return errors.New("to be identified it needs NoTest, and an Identifier")
	case len(config.Line) > maxLineName:
		return fmt.Errorf("the name of its line is longer than %d bytes", maxLineName)
	case !(config.Bandwidth >= 0): // also NaN, which no neighbour could agree with
		return fmt.Errorf("%g is not a bandwidth", float32(config.Bandwidth))
	}
	return n.checkDataLinks(config, config.DataLinks...)
}

func (n *neighbour) checkDataLinks(l LinkConfig, added ...DataLinkConfig) error {
	if len(n.dataLinks)+len(added) > maxDataLinks {
		return fmt.Errorf("at most %d data links may lead to one neighbour", maxDataLinks)
	}
	seen := map[gmpls.InterfaceID]bool{}
	for _, d := range added {
		switch {
		case d.ID == 0 || seen[d.ID] || n.engine.dataLinkByID[d.ID] != nil:
			return fmt.Errorf("data link %d: its ID must be unique and not zero", d.ID)
		case l.NoTest && !l.Identify && (l.Remote == 0 || d.Remote == 0):
			return fmt.Errorf("data link %d: without Test messages, the remote link and interface IDs must be given", d.ID)
		}
		seen[d.ID] = true
	}
	return nil
}

func (l *link) addDataLink(config DataLinkConfig) {
	d, n := newDataLink(l, config), l.neighbour
	l.dataLinks, n.dataLinks, l.engine.dataLinkByID[d.id] = append(l.dataLinks, d), append(n.dataLinks, d), d
}

// introduce brings new data links into a running engine. The neighbour may have
// known their fibres for long, so it is asked to test them in return.
func (l *link) introduce() {
	if !l.engine.started {
		return
	}
	l.handle(evDCUp)
	if l.config.Identify {
		l.engine.config.Identifier.ReadLLDP()
	}
	if l.neighbour.up() {
		l.requestDue, l.round.wantAll = true, true
		l.verifyAll(dueIfFree, true)
		for _, d := range l.dataLinks {
			d.confirmWithin(l.engine.config.VerifyRetry)
		}
	}
}

// RemoveLink removes a TE link, and tells the neighbour not to use it.
func (e *Engine) RemoveLink(id gmpls.LinkID) error {
	l := e.linkByID[id]
	if l == nil {
		return fmt.Errorf("cannot remove link %d: there is no such link", id)
	}
	l.adjacencyDown()
	l.removeDataLinks(slices.Clone(l.dataLinks)...)
	l.neighbour.links, e.links, e.touchedLinks = without(l.neighbour.links, l), without(e.links, l), without(e.touchedLinks, l)
	delete(e.linkByID, id)
	return nil
}

// RemoveDataLink removes a data link that is not the last of its TE link, and
// tells the neighbour not to use it.
func (e *Engine) RemoveDataLink(id gmpls.InterfaceID) error {
	d := e.dataLinkByID[id]
	if d == nil {
		return fmt.Errorf("cannot remove data link %d: there is no such data link", id)
	}
	l := d.link
	if len(l.dataLinks) == 1 {
		return fmt.Errorf("cannot remove data link %d: it is the last of link %d", id, l.config.ID)
	}
	if r := l.round; slices.Contains(r.queue, d) {
		for _, waiting := range r.queue {
			waiting.wantTest(dueIfFree, r.work)
		}
		r.wantAll = r.wantAll || r.all
		r.stop()
	}
	l.summary.cancel()
	l.summarised = nil
	l.removeDataLinks(d)
	l.touch()
	e.settle()
	return nil
}

// removeDataLinks reports the outgoing fibres as failed (RFC 4204 §6.2), since
// LMP has no message that withdraws a data link. A neighbour that is out of
// reach finds out when its next LinkSummary is refused.
func (l *link) removeDataLinks(gone ...*dataLink) {
	n := l.neighbour
	var status wire.ChannelStatus
	for _, d := range gone {
		d.stop()
		d.stopPolling()
		l.dataLinks, n.dataLinks = without(l.dataLinks, d), without(n.dataLinks, d)
		delete(l.engine.dataLinkByID, d.id)
		status = append(status, wire.Status{Interface: unnumbered(d.id), Transmit: true, Active: true, Signal: wire.SignalFail})
	}
	if n.up() && !l.noFaultManagement {
		farewell := n.newOutbox()
		n.farewells = append(n.farewells, farewell)
		farewell.send(true, wire.TypeChannelStatus, l.localID(), n.ids.next(), status)
	}
}

func (n *neighbour) receiveFarewellAck(m wire.Message) bool {
	awaited := len(n.farewells)
	n.farewells = slices.DeleteFunc(n.farewells, func(o *outbox) bool { return m.Type == wire.TypeChannelStatusAck && o.answered(m) })
	return len(n.farewells) < awaited
}
