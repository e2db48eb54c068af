package ospf

import (
	"bytes"
	"net/netip"
	"time"

	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

func (n *neighbour) receiveUpdate(u *wire.Update) {
	now := n.engine.now()
	for _, raw := range u.LSAs {
		if n.state < Exchange {
			return
		}
		n.receiveLSA(raw, now)
	}
}

// receiveLSA is the flooding procedure of RFC 2328 §13, with its step numbers.
func (n *neighbour) receiveLSA(raw wire.LSA, now time.Duration) {
	e, h := n.engine, raw.Header()
	e.counters.LSAsReceived++
	d := n.iface.databaseFor(h.Key.Type)
	if d == nil || len(raw.Body()) > wire.MaxBodySize || raw.Validate() != nil { // 1, 2
		e.counters.LSAsRejected++
		return
	}
	old, order := d.lsas[h.Key], 1
	if old != nil {
		order = h.Compare(old.header(now))
	}
	switch {
	case old == nil && h.Age >= wire.MaxAge && !e.isSynchronising(): // 4
		n.acknowledge(h)
	case order > 0: // 5
		n.receiveNewer(d, raw, old, now)
	case n.requests.has(h.Key): // 6
		n.handle(badLSReq)
	case order == 0: // 7
		// The two copies crossed, and each acknowledges the other, unless
		// ours was still waiting to be sent.
		if old.listings == 0 || !n.outbox.acknowledged(h.Key, now) {
			n.acknowledge(h)
		} else if n.iface.state == Backup {
			n.acknowledgeLater(h)
		}
	default: // 8
		n.returnNewer(old, now)
	}
}

func (n *neighbour) receiveNewer(d *database, raw wire.LSA, old *lsa, now time.Duration) {
	e, h := n.engine, raw.Header()
	if old != nil && old.flooded && now-old.installed < n.iface.Timers.MinLSArrival {
		e.counters.LSAsTooSoon++
		return
	}
	if !d.hasRoom(raw, old) {
		n.refuse(h)
		n.acknowledge(h)
		return
	}
	// The copy lets the rest of the packet go.
	l := &lsa{raw: bytes.Clone(raw), installed: now, age: min(h.Age, wire.MaxAge), flooded: !n.requests.has(h.Key)}
	if floodedBack := d.install(l, old, n); !floodedBack {
		n.acknowledgeLater(h)
	}
	n.echoStray(l, now)
	if e.isSelfOriginated(h.Key) {
		d.reclaim(l)
	}
}

// returnNewer answers an old version with the one in the database.
func (n *neighbour) returnNewer(l *lsa, now time.Duration) {
	h := l.header(now)
	wrapping := h.Age == wire.MaxAge && h.Sequence == wire.MaxSequence
	_, onItsWay := n.outbox.listed[h.Key]
	if !wrapping && !onItsWay && now >= l.quietUntil {
		l.quietUntil = now + n.iface.Timers.MinLSArrival
		n.iface.sendUpdates(n.destination(), l)
	}
}

// receiveAcknowledgement follows RFC 2328 §13.7.
func (n *neighbour) receiveAcknowledgement(a *wire.Acknowledgement) {
	now := n.engine.now()
	for _, h := range a.Headers {
		switch entry, ok := n.outbox.listed[h.Key]; {
		case !ok:
			n.recallStray(h, now)
		case entry.isAcknowledgedBy(h, now):
			n.outbox.acknowledged(h.Key, now)
		}
	}
}

// transitDelay is InfTransDelay, by which an LSA ages on each hop (RFC 2328
// §13.3 step 5).
const transitDelay wire.Age = 1

// sendUpdates sends LSAs now, in as few packets as the MTU allows.
func (i *iface) sendUpdates(to netip.Addr, lsas ...*lsa) {
	e, now := i.engine, i.engine.now()
	e.counters.LSAsSent += uint64(len(lsas))
	for len(lsas) > 0 {
		count := i.fitUpdate(lsas)
		e.agedBytes, e.update.LSAs = e.agedBytes[:0], e.update.LSAs[:0]
		for _, l := range lsas[:count] {
			start := len(e.agedBytes)
			e.agedBytes = l.raw.AppendAged(e.agedBytes, min(l.ageAt(now)+transitDelay, wire.MaxAge))
			e.update.LSAs = append(e.update.LSAs, e.agedBytes[start:])
		}
		i.send(to, i.marshal(&e.update))
		lsas = lsas[count:]
	}
}

// fitUpdate returns how many of the LSAs go in the next packet: at least one.
func (i *iface) fitUpdate(lsas []*lsa) int {
	room := i.room() - wire.UpdateSize
	for count, l := range lsas {
		if room -= len(l.raw); room < 0 {
			return max(count, 1)
		}
	}
	return len(lsas)
}
