package delivery

import (
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
	"github.com/gmplsd/gmplsd/gmpls/timer"
)

const (
	// ackDelay lets an acknowledgement ride on another message, or share one
	// with other acknowledgements (RFC 2961 §4.6).
	ackDelay = 5 * time.Millisecond
	// The most acknowledgements and refusals on another message, and in one of
	// their own. At 12 bytes each, two lists of either keep within a frame.
	maxRiding, maxAlone = 8, 56
)

// peer is a node that we exchange messages with.
type peer struct {
	*Transport
	id gmpls.NodeID
	// summarises is set if the peer takes Srefresh (RFC 2961 §2), and plain if
	// it does not even know MESSAGE_ID (§4.8).
	summarises, plain bool

	acks, nacks []rsvp.MessageID
	ackTimer    *timer.Timer
	unacked     map[uint32]*transmission

	// advertised is the state that we refresh, by its message's number, and
	// known counts the state that each of the peer's messages made.
	advertised map[uint32]*Outbound
	known      map[rsvp.MessageID]int32

	// The rest is nil or zero unless the peer is a neighbour.
	refreshTimer *timer.Timer
	hello        helloSession
	// replay is the neighbour's to us. Ours to it was last said to be under way if
	// replaying is set, and undelivered counts its messages among unacked.
	replay      Replay
	replaying   bool
	undelivered int
}

func (t *Transport) peer(id gmpls.NodeID) *peer {
	p := t.peers[id]
	if p == nil {
		p = &peer{Transport: t, id: id, unacked: map[uint32]*transmission{}}
		p.ackTimer = t.clock.NewTimer(p.sendAcks)
		t.peers[id] = p
	}
	return p
}

// AddNeighbour begins Hellos and refreshes with a node, unless they run.
func (t *Transport) AddNeighbour(id gmpls.NodeID) {
	p := t.peer(id)
	if p.isNeighbour() {
		return
	}
	p.advertised, p.known = map[uint32]*Outbound{}, map[rsvp.MessageID]int32{}
	p.refreshTimer = p.clock.NewTimer(p.refresh)
	p.hello.sender = p.clock.NewTimer(p.sendHello)
	p.hello.dead = p.clock.NewTimer(p.lost)
	if t.started {
		p.start()
	}
}

func (p *peer) start() {
	if p.isNeighbour() {
		p.sendHello()
		p.scheduleRefresh()
	}
}

// RemoveNeighbour forgets a neighbour, with whom no state may be shared.
func (t *Transport) RemoveNeighbour(id gmpls.NodeID) {
	p := t.peers[id]
	if p == nil {
		return
	}
	for _, number := range slices.Sorted(maps.Keys(p.unacked)) {
		p.unacked[number].finish()
	}
	for _, running := range []*timer.Timer{p.ackTimer, p.refreshTimer, p.hello.sender, p.hello.dead} {
		running.Stop()
	}
	delete(t.peers, id)
}

// IsNeighbour reports whether the node is a neighbour.
func (t *Transport) IsNeighbour(id gmpls.NodeID) bool {
	p := t.peers[id]
	return p != nil && p.isNeighbour()
}

func (p *peer) isNeighbour() bool { return p.refreshTimer != nil }

// retire forgets a distant node once nothing is owed either way.
func (p *peer) retire() {
	if !p.isNeighbour() && len(p.unacked) == 0 && !p.ackTimer.Running() && p.peers[p.id] == p {
		delete(p.peers, p.id)
	}
}

func (p *peer) owe(list *[]rsvp.MessageID, id rsvp.MessageID) {
	*list = append(*list, id)
	if !p.ackTimer.Running() {
		p.ackTimer.Start(ackDelay)
	}
}

func (p *peer) sendAcks() {
	for len(p.acks)+len(p.nacks) > 0 {
		p.write(p.envelope(maxAlone), &rsvp.Ack{}, false)
	}
	p.retire()
}

// envelope returns one with up to so many of the acknowledgements, and of the
// refusals, that are owed.
func (p *peer) envelope(most int) rsvp.Envelope {
	envelope := rsvp.Envelope{Flags: rsvp.RefreshReduction, SendTTL: sendTTL}
	acks, nacks := min(most, len(p.acks)), min(most, len(p.nacks))
	envelope.Acks, p.acks = p.acks[:acks], p.acks[acks:]
	envelope.Nacks, p.nacks = p.nacks[:nacks], p.nacks[nacks:]
	return envelope
}

// write sends a message once, and reports whether it could be encoded.
func (p *peer) write(envelope rsvp.Envelope, body rsvp.Body, repeat bool) bool {
	message, err := rsvp.Encode(envelope, body)
	if err != nil {
		p.Counters.Unsendable++
		return false
	}
	p.Counters.Sent[body.Type()]++
	p.config.Send(p.id, message, repeat)
	return true
}
