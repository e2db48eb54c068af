// Package delivery carries RSVP messages between nodes: reliably and in order
// for each piece of state, with summary refresh (RFC 2961) and Hellos
// (RFC 3209 §5). It knows nothing of LSPs. Bodies go in and bytes come out,
// and the other way round.
package delivery

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

const sendTTL = 255

// Config is what a Transport is made from.
type Config struct {
	// Retransmit is the first wait for an acknowledgement, Rf of RFC 2961 §6.2.
	Retransmit, Refresh, Hello time.Duration

	// Send puts a message on the control network.
	Send func(to gmpls.NodeID, message []byte, repeat bool)
	// Deliver takes each message that is for signalling.
	Deliver func(Message)
	// NeighbourChanged says that a neighbour's Hellos began or ceased.
	NeighbourChanged func(neighbour gmpls.NodeID, up bool)
	// Restarted says that a neighbour has lost its state.
	Restarted func(Neighbour)
	// Greeted follows each of a neighbour's Hellos.
	Greeted func(neighbour gmpls.NodeID)
	// Recovery returns how much longer this node may recover LSPs that it shares
	// with a neighbour.
	Recovery func(neighbour gmpls.NodeID) time.Duration
	// These two put the flags into a Hello's private object, and read them back.
	EncodeReplay func(ReplayFlags) rsvp.Object
	DecodeReplay func(rsvp.Object) ReplayFlags
}

// Message is a received message.
type Message struct {
	From gmpls.NodeID
	// ID is nil if the sender gave none.
	ID   *rsvp.MessageID
	Body rsvp.Body
	// Err is set if the message must be refused with an error message.
	Err *rsvp.ParseError
}

// Counters count messages since the start.
type Counters struct {
	Sent, Received map[rsvp.MessageType]uint64
	Retransmitted  uint64
	// Malformed messages could not be read, and Unsendable ones not written.
	Malformed, Unsendable uint64
}

// Transport is one node's end of all its RSVP conversations.
type Transport struct {
	config   Config
	clock    *timer.Clock
	rand     *rand.Rand
	epoch    rsvp.Epoch
	number   uint32
	instance rsvp.Instance
	// peers has the neighbours, and distant nodes while something is owed.
	peers    map[gmpls.NodeID]*peer
	started  bool
	Counters Counters
}

// New returns a Transport that is silent until Start.
func New(config Config, clock *timer.Clock, random *rand.Rand) *Transport {
	return &Transport{
		config: config, clock: clock, rand: random,
		epoch:    rsvp.Epoch(random.Uint32N(uint32(rsvp.MaxEpoch))) + 1,
		instance: rsvp.Instance(random.Uint32() | 1),
		peers:    map[gmpls.NodeID]*peer{},
		Counters: Counters{Sent: map[rsvp.MessageType]uint64{}, Received: map[rsvp.MessageType]uint64{}},
	}
}

// Start begins Hellos and refreshes.
func (t *Transport) Start() {
	t.started = true
	for _, id := range slices.Sorted(maps.Keys(t.peers)) {
		t.peers[id].start()
	}
}

// Epoch returns a number that differs from one start to the next.
func (t *Transport) Epoch() rsvp.Epoch { return t.epoch }

// Receive takes in a packet.
func (t *Transport) Receive(from gmpls.NodeID, packet []byte) {
	if !t.started {
		return
	}
	message, err := rsvp.Decode(packet)
	if err != nil || rsvp.VerifyChecksum(packet) != nil {
		t.Counters.Malformed++
		return
	}
	if message.Type != rsvp.TypeBundle {
		t.receive(from, message)
	}
	for _, part := range message.Bundled {
		t.receive(from, part)
	}
}

func (t *Transport) receive(from gmpls.NodeID, message rsvp.Message) {
	envelope, body, err := rsvp.Parse(message)
	var refusal *rsvp.ParseError
	if err != nil && (!errors.As(err, &refusal) || !refusal.Answer) {
		t.Counters.Malformed++
		return
	}
	t.Counters.Received[message.Type]++
	p := t.peer(from)
	p.summarises = envelope.Flags&rsvp.RefreshReduction != 0
	p.acknowledged(envelope.Acks)
	p.disowned(envelope.Nacks)
	if envelope.AckDesired && envelope.ID != nil {
		p.owe(&p.acks, *envelope.ID)
	}
	switch body := body.(type) {
	case *rsvp.Hello:
		p.receiveHello(body)
	case *rsvp.Srefresh:
		p.receiveSrefresh(body)
	case *rsvp.Ack:
	default:
		if !p.rejectsIDs(body) {
			t.config.Deliver(Message{From: from, ID: envelope.ID, Body: body, Err: refusal})
		}
	}
	p.announceDelivery()
	p.retire()
}

// Idle reports whether no state is advertised or remembered, and no message
// waits for an acknowledgement.
func (t *Transport) Idle() bool {
	for _, p := range t.peers {
		if len(p.unacked)+len(p.advertised)+len(p.known) > 0 {
			return false
		}
	}
	return true
}
