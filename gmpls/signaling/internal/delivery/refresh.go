package delivery

import (
	"maps"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/rsvp"
)

// maxSummary is the most message IDs in one Srefresh, to fit a frame.
const maxSummary = 300

// Source builds the message that advertises a piece of state as it stands.
type Source func() rsvp.Body

// Outbound is Path or Resv state that we keep alive at a neighbour. The zero
// value is not advertised.
type Outbound struct {
	peer   *peer
	number uint32
	source Source
}

// Advertise sends the state to a neighbour, in place of any earlier version,
// and refreshes it from then on.
func (t *Transport) Advertise(o *Outbound, to gmpls.NodeID, source Source) {
	o.Withdraw()
	if p := t.peers[to]; p != nil && p.isNeighbour() {
		*o = Outbound{peer: p, number: p.send(source(), true), source: source}
		p.advertised[o.number] = o
	}
}

// Advertised reports whether the state has been sent and not withdrawn.
func (o *Outbound) Advertised() bool { return o.peer != nil }

// Withdraw stops retransmitting and refreshing the state.
func (o *Outbound) Withdraw() {
	if o.peer != nil {
		o.peer.cancel(o.number)
		delete(o.peer.advertised, o.number)
	}
	*o = Outbound{}
}

// Inbound remembers the message that made a piece of our state. The zero value
// remembers none.
type Inbound struct {
	peer *peer
	id   rsvp.MessageID
}

// Stale reports whether the message is the one remembered, or was sent before
// it (RFC 2961 §4.5).
func (i *Inbound) Stale(m Message) bool { return i.peer != nil && !m.Follows(i.id) }

// Reborn reports whether the sender has restarted since the message remembered.
func (i *Inbound) Reborn(m Message) bool {
	return i.peer != nil && m.ID != nil && m.ID.Epoch != i.id.Epoch
}

// Follows reports whether the message may have been sent after the one with
// the ID.
func (m Message) Follows(id rsvp.MessageID) bool {
	return m.ID == nil || m.ID.Epoch != id.Epoch || int32(m.ID.Number-id.Number) > 0
}

// Remember records the message as the latest for the state, so that a summary
// refresh of it is understood.
func (t *Transport) Remember(i *Inbound, m Message) {
	i.Forget()
	if p := t.peers[m.From]; p != nil && p.isNeighbour() && m.ID != nil {
		*i = Inbound{p, *m.ID}
		p.known[i.id]++
	}
}

// Forget forgets the message, and returns its ID if there was one.
func (i *Inbound) Forget() (rsvp.MessageID, bool) {
	was := *i
	*i = Inbound{}
	if was.peer == nil {
		return rsvp.MessageID{}, false
	}
	if was.peer.known[was.id]--; was.peer.known[was.id] == 0 {
		delete(was.peer.known, was.id)
	}
	return was.id, true
}

// scheduleRefresh jitters the period, so that nodes do not fall into step
// (RFC 2205 §3.7), but never lengthens it (RFC 2961 §5.3).
func (p *peer) scheduleRefresh() {
	period := p.config.Refresh
	p.refreshTimer.StartIdle(period - time.Duration(p.rand.Int64N(int64(period/2)+1)))
}

func (p *peer) refresh() {
	p.scheduleRefresh()
	if p.hello.lost { // RFC 3473 §9.3
		return
	}
	numbers := slices.DeleteFunc(slices.Sorted(maps.Keys(p.advertised)), func(n uint32) bool { return p.unacked[n] != nil })
	if p.summarises {
		for part := range slices.Chunk(numbers, maxSummary) {
			p.write(p.envelope(maxRiding), &rsvp.Srefresh{Lists: []rsvp.MessageIDList{{Epoch: p.epoch, Numbers: part}}}, false)
		}
		return
	}
	for _, number := range numbers {
		envelope := p.envelope(maxRiding)
		if !p.plain {
			envelope.ID = &rsvp.MessageID{Epoch: p.epoch, Number: number}
		}
		p.write(envelope, p.advertised[number].source(), false)
	}
}

// receiveSrefresh asks for the whole of any state that we lack (RFC 2961 §5.4).
// There is nothing to do for the rest, as state does not time out here.
func (p *peer) receiveSrefresh(summary *rsvp.Srefresh) {
	if !p.isNeighbour() {
		return
	}
	for _, list := range summary.Lists {
		for _, number := range list.Numbers {
			if id := (rsvp.MessageID{Epoch: list.Epoch, Number: number}); p.known[id] == 0 {
				p.owe(&p.nacks, id)
			}
		}
	}
}

// disowned sends again, whole, the state that the neighbour lacks.
func (p *peer) disowned(nacks []rsvp.MessageID) {
	for _, id := range nacks {
		if o := p.advertised[id.Number]; o != nil && id.Epoch == p.epoch {
			p.Advertise(o, p.id, o.source)
		}
	}
}
