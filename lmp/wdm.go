package lmp

import (
	"fmt"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// LineSystemConfig describes a node's LMP-WDM session with the optical line
// system in front of one of its links (RFC 4209).
type LineSystemConfig struct {
	// Channel has the line system as its neighbour. It is reported to the host like
	// any other, but is not among the engine's Channels.
	Channel ChannelConfig
	Link    gmpls.LinkID
}

// Span is what a line system says of the fibres behind a port (RFC 4209 §2.3).
// What it does not say is zero.
type Span struct {
	Metres uint32
	// BER is X in a bit error ratio of about ten to the minus X.
	BER        uint8
	SRLGs      []gmpls.SRLG
	Colours    gmpls.Colours
	Protection gmpls.LinkProtection
}

// wdmRole is one end of an LMP-WDM session. It stands in for all that a
// neighbour's links would otherwise do.
type wdmRole interface {
	isLineSystem() bool
	adjacencyChanged(restarted bool)
	receive(c *channel, m wire.Message) bool
}

// lineSession is the node's end.
type lineSession struct {
	neighbour   *neighbour
	link        gmpls.LinkID
	lastSummary latest
	request     *outbox
}

// lineSpan is the line system's word on one data link. It outlasts a loss of the
// session, which says nothing about the fibres.
type lineSpan struct {
	Span
	session *lineSession
	port    wire.ID // the line system's own
	groups  []wire.LinkGroup
	signals [2]wire.Signal // outward and inward
	heard   [2]heard
}

// AddLineSystem begins a session with a line system.
func (e *Engine) AddLineSystem(config LineSystemConfig) error {
	switch {
	case e.linkByID[config.Link] == nil:
		return fmt.Errorf("LMP-WDM: line system %v is in front of link %d, and there is no such link", config.Channel.Neighbour, config.Link)
	case e.neighbours[config.Channel.Neighbour] != nil && len(e.neighbours[config.Channel.Neighbour].channelsKept()) > 0:
		return fmt.Errorf("LMP-WDM: line system %v needs an ID that no other neighbour has", config.Channel.Neighbour)
	}
	if err := e.AddChannel(config.Channel); err != nil {
		return err
	}
	n := e.neighbours[config.Channel.Neighbour]
	n.wdm = &lineSession{neighbour: n, link: config.Link, request: n.newOutbox()}
	return nil
}

// RemoveLineSystem removes a line system's channel, as RemoveChannel does, and
// forgets what it has said.
func (e *Engine) RemoveLineSystem(id ChannelID) error {
	if c := e.channelByID[id]; c != nil {
		if s, ok := c.neighbour.wdm.(*lineSession); ok {
			s.spans(func(d *dataLink, _ *lineSpan) {
				delete(e.spans, d.id)
				d.link.spansChanged = true
				d.link.touch()
			})
			s.link = 0
		}
	}
	return e.RemoveChannel(id)
}

// Span returns what a line system has said of a data link, if anything. The
// host hears of a change by LinkChanged.
func (e *Engine) Span(port gmpls.InterfaceID) (Span, bool) {
	s := e.spans[port]
	if s == nil {
		return Span{}, false
	}
	span := s.Span
	span.SRLGs = slices.Clone(span.SRLGs)
	return span, true
}

// line returns nil, whose methods find nothing wrong, if no line system has spoken.
func (d *dataLink) line() *lineSpan { return d.link.engine.spans[d.id] }

func (s *lineSpan) failed(fibre int) bool { return s != nil && s.signals[fibre] == wire.SignalFail }

func (s *lineSpan) degraded(fibre int) bool {
	return s != nil && s.signals[fibre] == wire.SignalDegrade
}

// passed lets a Test message outweigh a line system that is no longer heard from.
func (s *lineSpan) passed(fibre int) {
	if s.failed(fibre) && !s.session.neighbour.up() {
		s.signals[fibre] = wire.SignalOK
	}
}

func (*lineSession) isLineSystem() bool { return false }

// spans calls visit for each data link that this line system has described.
func (s *lineSession) spans(visit func(*dataLink, *lineSpan)) {
	if l := s.neighbour.engine.linkByID[s.link]; l != nil {
		for _, d := range l.dataLinks {
			if span := d.line(); span != nil && span.session == s {
				visit(d, span)
			}
		}
	}
}

func (s *lineSession) adjacencyChanged(restarted bool) {
	s.request.cancel()
	if restarted {
		s.lastSummary = latest{}
		s.spans(func(_ *dataLink, span *lineSpan) { span.heard = [2]heard{} })
	}
}

func (s *lineSession) receive(c *channel, m wire.Message) bool {
	switch m.Type {
	case wire.TypeLinkSummary:
		return s.receiveSummary(c, m)
	case wire.TypeChannelStatus:
		c.send(wire.TypeChannelStatusAck, acknowledge(m))
	case wire.TypeChannelStatusResponse:
		if !s.request.answered(m) {
			return false
		}
	case wire.TypeBeginVerify:
		c.send(wire.TypeBeginVerifyNack, acknowledge(m), wire.VerifyUnsupported)
		return true
	default:
		return false
	}
	s.spans(func(d *dataLink, span *lineSpan) { span.hear(d, m) })
	return true
}

// receiveSummary takes the line system's word for which of its ports is in front
// of which of the link's, and then asks for their status.
func (s *lineSession) receiveSummary(c *channel, m wire.Message) bool {
	e, id := s.neighbour.engine, get[wire.MessageID](m)
	if get[wire.TELink](m).Remote != unnumbered(s.link) {
		c.send(wire.TypeLinkSummaryNack, acknowledge(m), wire.SummaryBadTELink)
		return true
	}
	if !s.lastSummary.advance(id) && id != s.lastSummary.id {
		return false // out of order (RFC 4204 §7)
	}
	var refused []wire.Object
	for _, o := range wire.All[wire.DataLink](m) {
		d := e.dataLinkByID[gmpls.InterfaceID(o.Remote.Number)]
		if d == nil || d.link.config.ID != s.link {
			refused = append(refused, o)
			continue
		}
		if span := d.line(); span == nil || span.session != s || span.port != o.Local {
			e.spans[d.id] = &lineSpan{session: s, port: o.Local}
		}
		d.line().describe(o.Subobjects)
		d.line().heard[outward].sinceRequest, d.line().heard[inward].sinceRequest = false, false
		d.link.spansChanged = true
		d.link.touch()
	}
	if refused == nil {
		c.send(wire.TypeLinkSummaryAck, acknowledge(m))
	} else {
		c.send(wire.TypeLinkSummaryNack, append([]wire.Object{acknowledge(m), wire.SummaryBadDataLink}, refused...)...)
	}
	s.request.send(true, wire.TypeChannelStatusRequest, wire.LocalLinkID{ID: unnumbered(s.link)}, s.neighbour.ids.next())
	return true
}

func (s *lineSpan) describe(properties []wire.Subobject) {
	s.Span, s.groups = Span{}, []wire.LinkGroup{wire.EveryLink}
	for _, property := range properties {
		switch p := property.(type) {
		case wire.LinkGroup:
			s.groups = append(s.groups, p)
		case wire.SRLGs:
			s.SRLGs = append(s.SRLGs, p...)
		case wire.BEREstimate:
			s.BER = uint8(p)
		case wire.OpticalProtection:
			s.Protection = gmpls.LinkProtection(p)
		case wire.SpanLength:
			s.Metres = uint32(p)
		case wire.AdminGroup:
			s.Colours = gmpls.Colours(p)
		}
	}
}

// hear applies a ChannelStatus or a response. What the line system transmits is
// what the node receives.
func (s *lineSpan) hear(d *dataLink, m wire.Message) {
	var said [2]wire.Signal
	note := func(status wire.Status, concerns bool) {
		if concerns && status.Transmit {
			said[inward] = status.Signal
		} else if concerns {
			said[outward] = status.Signal
		}
	}
	for _, status := range get[wire.GroupStatus](m) {
		note(status, slices.Contains(s.groups, wire.LinkGroup(status.Interface.Number)))
	}
	if _, listed := wire.Find[wire.ChannelStatus](m); listed {
		for _, status := range statusIn(m) {
			note(status, status.Interface == s.port || status.Interface.IsZero())
		}
	}
	for fibre, now := range said {
		h, isResponse := &s.heard[fibre], m.Type == wire.TypeChannelStatusResponse
		if now == 0 || isResponse && h.sinceRequest || !isResponse && !h.advance(get[wire.MessageID](m)) {
			continue
		}
		if s.failed(fibre) && now != wire.SignalFail {
			d.wantTest(dueAlways, true) // a repair may have crossed the fibres
		}
		s.signals[fibre], h.sinceRequest = now, !isResponse
		d.link.touch()
	}
}

// wdmObjection returns the CONFIG object with which to refuse a Config, if the
// sender is a line system and should be a node, or the reverse (RFC 4209 §2.1).
func (n *neighbour) wdmObjection(m wire.Message) (wire.WDMConfig, bool) {
	there := get[wire.WDMConfig](m)
	if n.wdm == nil {
		return there, there.Supported || there.LineSystem
	}
	return n.wdmConfig(), !there.Supported || there.LineSystem == n.wdm.isLineSystem()
}

func (n *neighbour) wdmConfig() wire.WDMConfig {
	return wire.WDMConfig{Supported: true, LineSystem: n.wdm.isLineSystem()}
}
