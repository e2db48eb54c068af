package lmp

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/lmp/wire"
)

// Host is the node around an engine. It may keep what it is given. The two
// Changed methods may call the engine, and the two Send methods must not.
type Host interface {
	// Send sends a message over a control channel.
	Send(channel ChannelID, message []byte)
	// SendTest sends a Test message through a port's outgoing fibre.
	SendTest(port gmpls.InterfaceID, message []byte)
	// ChannelChanged gives a control channel's new status. In a failover the
	// channel that takes over is reported first.
	ChannelChanged(ChannelStatus)
	// LinkChanged gives a TE link's new status. A data link that merely enters
	// or leaves a test is not a change.
	LinkChanged(LinkStatus)
}

// Engine is one node's LMP.
type Engine struct {
	config Config
	host   Host
	clock  *timer.Clock
	random *rand.Rand
	// suspended is set while no Test message can be sent or heard.
	suspended bool

	channels     []*channel
	links        []*link
	neighbours   map[gmpls.NodeID]*neighbour
	channelByID  map[ChannelID]*channel
	linkByID     map[gmpls.LinkID]*link
	dataLinkByID map[gmpls.InterfaceID]*dataLink
	listeners    map[wire.VerifyID]*listener
	spans        map[gmpls.InterfaceID]*lineSpan
	lights       lights

	started, settling bool
	touchedChannels   []*channel
	touchedLinks      []*link
	counters          counters
}

// New returns an engine that is silent until Start.
func New(config Config, host Host, clock *timer.Clock, random *rand.Rand) (*Engine, error) {
	if config.Node == 0 {
		return nil, errors.New("LMP: the node has no ID")
	}
	if err := config.completeTimers(); err != nil {
		return nil, fmt.Errorf("LMP: %w", err)
	}
	e := &Engine{
		config: config, host: host, clock: clock, random: random,
		neighbours:   map[gmpls.NodeID]*neighbour{},
		channelByID:  map[ChannelID]*channel{},
		linkByID:     map[gmpls.LinkID]*link{},
		dataLinkByID: map[gmpls.InterfaceID]*dataLink{},
		listeners:    map[wire.VerifyID]*listener{},
		spans:        map[gmpls.InterfaceID]*lineSpan{},
	}
	for _, c := range config.Channels {
		if err := e.AddChannel(c); err != nil {
			return nil, err
		}
	}
	for _, l := range config.Links {
		if err := e.AddLink(l); err != nil {
			return nil, err
		}
	}
	for _, s := range config.LineSystems {
		if err := e.AddLineSystem(s); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// Start brings up the control channels, and over them the links. The Set
// methods may be called before it.
func (e *Engine) Start() {
	if e.started {
		return
	}
	e.started = true
	for _, l := range e.links {
		l.handle(evDCUp)
	}
	for _, c := range e.channels {
		c.bringUp()
	}
	e.settle()
}

// Receive takes a message that arrived on a control channel. The host vouches
// that it came from that channel's neighbour.
func (e *Engine) Receive(id ChannelID, message []byte) {
	c := e.channelByID[id]
	if hello, ok := wire.ParseHello(message); ok {
		e.count(wire.TypeHello, c != nil && c.receiveHello(hello))
	} else if m, ok := e.parse(message); ok {
		e.count(m.Type, c != nil && c.receive(m))
	}
	e.settle()
}

// ReceiveTest takes a message that arrived through a port's incoming fibre.
func (e *Engine) ReceiveTest(port gmpls.InterfaceID, message []byte) {
	if m, ok := e.parse(message); ok {
		d := e.dataLinkByID[port]
		e.count(m.Type, d != nil && m.Type == wire.TypeTest && d.receiveTest(m))
	}
	e.settle()
}

func (e *Engine) parse(message []byte) (wire.Message, bool) {
	m, err := wire.Parse(message)
	if err != nil || m.Validate() != nil {
		e.counters.malformed++
		return wire.Message{}, false
	}
	return m, true
}

// SetAllocated says whether a port carries any service. Like the other Set
// methods, it ignores a port that is not a data link.
func (e *Engine) SetAllocated(port gmpls.InterfaceID, allocated bool) {
	if d := e.dataLinkByID[port]; d != nil && (d.allocated != allocated || d.allocatedThere) {
		d.allocated, d.allocatedThere = allocated, false
		if !allocated && d.trail.wrong() {
			d.inviteTrace()
		}
		d.link.touch()
		e.settle()
	}
}

// SetReceiving says what arrives at a port.
func (e *Engine) SetReceiving(port gmpls.InterfaceID, light Light) {
	if d := e.dataLinkByID[port]; d != nil && d.receiving != light {
		d.setReceiving(light)
		e.settle()
	}
}

// SetSending says whether light leaves a port: whether it has a cross-connect
// whose input is lit.
func (e *Engine) SetSending(port gmpls.InterfaceID, sending bool) {
	if d := e.dataLinkByID[port]; d != nil && d.sending != sending {
		d.setSending(sending)
		e.settle()
	}
}

// Verify tests every data link of a TE link, as soon as there is a control
// channel, and has the neighbour test the free ones in return. On a link without
// Test messages it is the operator's word that the outgoing fibres are mended.
func (e *Engine) Verify(id gmpls.LinkID) error {
	l := e.linkByID[id]
	if l == nil {
		return fmt.Errorf("cannot verify link %d: there is no such link", id)
	}
	l.verifyOnDemand()
	e.settle()
	return nil
}

// settle draws the consequences of an input, and tells the host. If the host
// calls back meanwhile, the outer call finishes the work.
func (e *Engine) settle() {
	if e.settling {
		return
	}
	e.settling = true
	for len(e.touchedChannels)+len(e.touchedLinks) > 0 {
		if len(e.touchedChannels) > 0 {
			shift(&e.touchedChannels).report()
			continue
		}
		l := shift(&e.touchedLinks)
		l.reconcile()
		l.touched = false
		l.report()
	}
	e.settling = false
}

func shift[T any](queue *[]T) T {
	first := (*queue)[0]
	*queue = (*queue)[1:]
	return first
}

// newTimer returns a timer whose firing is an input like any other.
func (e *Engine) newTimer(fire func()) *timer.Timer {
	return e.clock.NewTimer(func() {
		fire()
		e.settle()
	})
}

// jitter returns from three quarters of d up to d, so that links drift apart.
func (e *Engine) jitter(d time.Duration) time.Duration {
	return d - time.Duration(e.random.Int64N(int64(d/4)))
}

// startTimer starts t as work on its way, or as a timer of the network at rest.
func startTimer(t *timer.Timer, d time.Duration, work bool) {
	if work {
		t.Start(d)
	} else {
		t.StartIdle(d)
	}
}

// get returns an object that validation has shown to be there, or whose zero
// value will do.
func get[T wire.Object](m wire.Message) T {
	o, _ := wire.Find[T](m)
	return o
}

func unnumbered[T ~uint32](id T) wire.ID { return wire.ID{Number: uint32(id)} }
