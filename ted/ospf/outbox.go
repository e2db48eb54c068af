package ospf

import (
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

const (
	// burstPackets is about how many updates are sent in one pacing interval,
	// so as not to overrun the neighbour's socket.
	burstPackets = 32
	// keptCapacity is the largest list whose memory is kept when it empties.
	keptCapacity = 512
)

// outbox is what a neighbour is owed: the retransmission list (RFC 2328 §13.6)
// and acknowledgements (§13.5).
type outbox struct {
	listed map[wire.Key]listing
	// Each listed LSA is in one of these queues. One that leaves the list
	// stays in its queue until it reaches the front.
	unsent []*lsa
	sent   []transmission
	// hasNews is set from a change of topology until the list is empty.
	hasNews bool

	acknowledgements []wire.Header
	pacing           *timer.Timer
	retry            retry
}

type listing struct {
	lsa  *lsa
	sent bool
}

type transmission struct {
	lsa *lsa
	due time.Duration // for repeating
}

// isAcknowledgedBy allows for an LSA that reached MaxAge in transit.
func (entry listing) isAcknowledgedBy(h wire.Header, now time.Duration) bool {
	ours := entry.lsa.header(now)
	arrived := ours
	arrived.Age += transitDelay
	return h.Compare(ours) == 0 || h.Compare(arrived) == 0
}

func (o *outbox) holds(l *lsa) bool { return l.listings > 0 && o.listed[l.raw.Key()].lsa == l }

// unlist takes an LSA off the retransmission list, if it is there, and reports
// whether it had been sent.
func (o *outbox) unlist(key wire.Key) (sent bool) {
	entry, ok := o.listed[key]
	if !ok {
		return false
	}
	entry.lsa.listings--
	delete(o.listed, key)
	if len(o.listed) == 0 {
		o.hasNews = false
		o.retry.Stop()
		if cap(o.sent)+cap(o.unsent) > keptCapacity {
			o.listed, o.sent, o.unsent = nil, nil, nil
		}
		o.sent, o.unsent = o.sent[:0], o.unsent[:0]
	}
	return entry.sent
}

// acknowledged is unlist for an LSA that the neighbour has shown it holds. That
// is a sign of life, so what is overdue need wait no longer.
func (o *outbox) acknowledged(key wire.Key, now time.Duration) (sent bool) {
	sent = o.unlist(key)
	if o.retry.tries > 0 {
		o.retry.tries = 0
		o.awaitOldest(now)
	}
	return sent
}

func (o *outbox) awaitOldest(now time.Duration) {
	if len(o.sent) > 0 {
		o.retry.wait(o.sent[0].due - now)
	}
}

func (o *outbox) clear() {
	for _, entry := range o.listed {
		entry.lsa.listings--
	}
	o.pacing.Stop()
	o.retry.Stop()
	o.retry.tries = 0
	*o = outbox{pacing: o.pacing, retry: o.retry}
}

func (o *outbox) list(entry listing) {
	if o.listed == nil {
		o.listed = make(map[wire.Key]listing)
	}
	entry.lsa.listings++
	o.listed[entry.lsa.raw.Key()] = entry
}

// enqueue puts an LSA on the retransmission list, to go with the next packet.
func (n *neighbour) enqueue(l *lsa) {
	n.outbox.list(listing{lsa: l})
	n.outbox.unsent = append(n.outbox.unsent, l)
	n.pace()
}

// awaitAcknowledgement lists an LSA that the neighbour should hear by multicast.
func (n *neighbour) awaitAcknowledgement(l *lsa) {
	n.outbox.list(listing{lsa: l, sent: true})
	n.outbox.sent = append(n.outbox.sent, transmission{l, l.installed + n.iface.Timers.Retransmit})
	n.awaitAnswer()
}

// acknowledge is the direct acknowledgement of RFC 2328 §13.5. It too is paced,
// which takes far less time than the neighbour waits.
func (n *neighbour) acknowledge(h wire.Header) {
	n.outbox.acknowledgements = append(n.outbox.acknowledgements, h)
	n.pace()
}

func (n *neighbour) pace() {
	if !n.outbox.pacing.Running() {
		n.outbox.pacing.Start(n.iface.Timers.Pacing)
	}
}

// transmit sends what has collected during the pacing interval.
func (n *neighbour) transmit() {
	n.sendAcknowledgements()
	if n.sendBurst() {
		n.awaitAnswer()
	}
}

// awaitAnswer gives even a silent neighbour one more try as work, for the sake
// of something new.
func (n *neighbour) awaitAnswer() {
	if o := &n.outbox; !o.retry.Running() || o.retry.tries >= patience {
		o.retry.tries = min(o.retry.tries, patience-1)
		o.retry.wait(n.iface.Timers.Retransmit)
	}
}

func (n *neighbour) sendAcknowledgements() {
	o := &n.outbox
	n.iface.sendAcknowledgements(n.destination(), o.acknowledgements)
	if o.acknowledgements = o.acknowledgements[:0]; cap(o.acknowledgements) > keptCapacity {
		o.acknowledgements = nil
	}
}

func (i *iface) sendAcknowledgements(to netip.Addr, all []wire.Header) {
	for headers := range slices.Chunk(all, i.room()/wire.LSAHeaderSize) {
		i.send(to, i.marshal(&wire.Acknowledgement{Headers: headers}))
	}
}

// sendBurst sends from the unsent queue, and reports whether it sent anything.
func (n *neighbour) sendBurst() bool {
	o, due := &n.outbox, n.engine.now()+n.iface.Timers.Retransmit
	burst, taken := o.unsent[:0], 0
	for room := burstPackets * n.iface.room(); room > 0 && taken < len(o.unsent); taken++ {
		l := o.unsent[taken]
		key := l.raw.Key()
		entry := o.listed[key]
		if entry.lsa != l {
			continue
		}
		if entry.sent {
			n.engine.counters.LSAsRetransmitted++
		}
		o.listed[key] = listing{l, true}
		o.sent, burst, room = append(o.sent, transmission{l, due}), append(burst, l), room-len(l.raw)
	}
	n.iface.sendUpdates(n.destination(), burst...)
	if o.unsent = slices.Delete(o.unsent, 0, taken); len(o.unsent) > 0 {
		n.pace()
	}
	return len(burst) > 0
}

// retransmit repeats what is overdue. A neighbour that has not answered the last
// repeat gets only one packet, until it does (RFC 2328 §13.6).
func (n *neighbour) retransmit() {
	o, now := &n.outbox, n.engine.now()
	room, overdue := n.iface.room()-wire.UpdateSize, false
	for ; len(o.sent) > 0; o.sent = o.sent[1:] {
		t := o.sent[0]
		if !o.holds(t.lsa) {
			continue
		}
		if room -= len(t.lsa.raw); t.due > now || overdue && o.retry.tries > 0 && room < 0 {
			break
		}
		o.unsent, overdue = append(o.unsent, t.lsa), true
	}
	if !overdue {
		o.awaitOldest(now)
		return
	}
	n.sendBurst()
	o.retry.again()
}
