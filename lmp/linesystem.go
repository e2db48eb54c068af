package lmp

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// TerminalConfig describes the line system's end of an LMP-WDM session.
type TerminalConfig struct {
	// ID is the line system's own, and Node that of the node behind it.
	ID, Node gmpls.NodeID
	// Link is the node's ID for the link that the line system carries.
	Link gmpls.LinkID
	// Send sends a message to the node. It must not call the Terminal.
	Send func(message []byte)
}

// TerminalPort is what a line system knows of the fibres behind one port.
type TerminalPort struct {
	// Remote is the node's interface ID for the port.
	Remote gmpls.InterfaceID
	Span
	// Incoming is the state of the fibre that leads to the node, and Outgoing of
	// the other.
	Incoming, Outgoing wire.Signal
}

// Terminal speaks LMP-WDM for an optical line system (RFC 4209). It tells one
// node the properties and the faults of the spans in front of one link.
type Terminal struct {
	config          TerminalConfig
	neighbour       *neighbour
	ports           []TerminalPort
	summary, notice *outbox
	summarised      []wire.Object
	published       wire.ChannelStatus
}

// A Terminal has one control channel and one TE link.
const terminalChannel, terminalLink = 1, gmpls.LinkID(1)

// NewTerminal returns a Terminal that begins to seek its node.
func NewTerminal(config TerminalConfig, clock *timer.Clock, random *rand.Rand) (*Terminal, error) {
	if config.Link == 0 || config.Send == nil {
		return nil, errors.New("LMP-WDM: a line system needs the node's link ID, and a way to send to it")
	}
	e, err := New(Config{Node: config.ID, Channels: []ChannelConfig{{terminalChannel, config.Node}}}, terminalHost(config.Send), clock, random)
	if err != nil {
		return nil, err
	}
	n := e.neighbours[config.Node]
	t := &Terminal{config: config, neighbour: n, summary: n.newOutbox(), notice: n.newOutbox()}
	n.wdm = t
	e.Start()
	return t, nil
}

// Receive takes a message from the node.
func (t *Terminal) Receive(message []byte) { t.neighbour.engine.Receive(terminalChannel, message) }

// SetPorts gives all that the line system now knows, with its ports in a fixed
// order. The node is told what has changed.
func (t *Terminal) SetPorts(ports []TerminalPort) error {
	if len(ports) == 0 {
		return errors.New("LMP-WDM: a line system needs a port")
	}
	if _, err := (wire.Message{Objects: append(t.describe(ports), wire.MessageID(0))}).Marshal(); err != nil {
		return fmt.Errorf("LMP-WDM: cannot describe %d ports: %w", len(ports), err)
	}
	t.ports = slices.Clone(ports)
	t.publish()
	return nil
}

func (t *Terminal) describe(ports []TerminalPort) []wire.Object {
	objects := []wire.Object{wire.TELink{Flags: wire.FaultManagement, Local: unnumbered(terminalLink), Remote: unnumbered(t.config.Link)}}
	for i, p := range ports {
		o := wire.DataLink{Flags: wire.DataLinkPort, Local: unnumbered(uint32(i + 1)), Remote: unnumbered(p.Remote)}
		add := func(given bool, s wire.Subobject) {
			if given {
				o.Subobjects = append(o.Subobjects, s)
			}
		}
		for groups := range slices.Chunk(p.SRLGs, wire.MaxSRLGs) {
			add(true, wire.SRLGs(slices.Clone(groups)))
		}
		add(p.BER != 0, wire.BEREstimate(p.BER))
		add(p.Protection != 0, wire.OpticalProtection(p.Protection))
		add(p.Metres != 0, wire.SpanLength(p.Metres))
		add(p.Colours != 0, wire.AdminGroup(p.Colours))
		objects = append(objects, o)
	}
	return objects
}

func (t *Terminal) status() (all wire.ChannelStatus) {
	for i, p := range t.ports {
		port := unnumbered(uint32(i + 1))
		all = append(all, wire.Status{Interface: port, Active: true, Signal: p.Outgoing},
			wire.Status{Interface: port, Active: true, Transmit: true, Signal: p.Incoming})
	}
	return all
}

func (t *Terminal) publish() {
	n := t.neighbour
	if !n.up() || len(t.ports) == 0 {
		return
	}
	if now := t.describe(t.ports); !reflect.DeepEqual(now, t.summarised) {
		t.summarised = now
		t.summary.send(true, wire.TypeLinkSummary, append([]wire.Object{n.ids.next()}, now...)...)
	}
	if now := t.status(); !slices.Equal(now, t.published) {
		t.published = now
		t.notice.send(true, wire.TypeChannelStatus, wire.LocalLinkID{ID: unnumbered(terminalLink)}, n.ids.next(), now)
	}
}

func (*Terminal) isLineSystem() bool { return true }

func (t *Terminal) adjacencyChanged(bool) {
	t.summary.cancel()
	t.notice.cancel()
	t.summarised, t.published = nil, nil
	t.publish()
}

func (t *Terminal) receive(c *channel, m wire.Message) bool {
	switch m.Type {
	case wire.TypeLinkSummaryAck, wire.TypeLinkSummaryNack:
		return t.summary.answered(m)
	case wire.TypeChannelStatusAck:
		return t.notice.answered(m)
	case wire.TypeChannelStatusRequest:
		if len(t.ports) > 0 {
			c.send(wire.TypeChannelStatusResponse, acknowledge(m), t.status())
			return true
		}
	}
	return false
}

// terminalHost is the Host of an engine that has no links and nobody to tell.
type terminalHost func(message []byte)

func (send terminalHost) Send(_ ChannelID, message []byte) { send(message) }
func (terminalHost) SendTest(gmpls.InterfaceID, []byte)    {}
func (terminalHost) ChannelChanged(ChannelStatus)          {}
func (terminalHost) LinkChanged(LinkStatus)                {}
