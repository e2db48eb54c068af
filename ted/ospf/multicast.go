package ospf

import (
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// The multicast groups of RFC 2328 §A.1.
var (
	allSPFRouters = netip.AddrFrom4([4]byte{224, 0, 0, 5})
	allDRouters   = netip.AddrFrom4([4]byte{224, 0, 0, 6})
)

// multicast is what a broadcast interface is about to send to all its adjacent
// neighbours at once. Repeats go to each alone, from its outbox.
type multicast struct {
	lsas             []*lsa
	acknowledgements []wire.Header
	pacing           *timer.Timer
}

// flood follows RFC 2328 §13.3, with its step numbers. It reports whether the
// LSA is multicast.
func (i *iface) flood(l, old *lsa, h wire.Header, from *neighbour, isNews bool) bool {
	listed := false
	for _, n := range i.neighbours { // 1
		if isNews && n != from {
			n.topologyChanged()
		}
		if n.state < Exchange {
			continue
		}
		if old != nil && old.listings > 0 {
			n.outbox.unlist(h.Key)
		}
		if !n.requests.offer(h) || n == from || !n.understands(h.Key.Type) {
			continue
		}
		if i.Broadcast {
			n.awaitAcknowledgement(l)
		} else {
			n.enqueue(l)
		}
		listed, n.outbox.hasNews = true, n.outbox.hasNews || isNews
	}
	if !listed || !i.Broadcast { // 2
		return false
	}
	if from != nil && from.iface == i && (i.include(from.addressWord()) || i.state == Backup) { // 3, 4
		return false
	}
	i.multicast.lsas = append(i.multicast.lsas, l) // 5
	i.paceMulticast()
	return true
}

// acknowledgeLater is the delayed acknowledgement of RFC 2328 §13.5. A backup
// leaves it to the designated router to answer the others.
func (n *neighbour) acknowledgeLater(h wire.Header) {
	switch i := n.iface; {
	case !i.Broadcast:
		n.acknowledge(h)
	case i.state != Backup || n.addressWord() == i.designated:
		i.multicast.acknowledgements = append(i.multicast.acknowledgements, h)
		i.paceMulticast()
	}
}

func (i *iface) paceMulticast() {
	if !i.multicast.pacing.Running() {
		i.multicast.pacing.Start(i.Timers.Pacing)
	}
}

func (i *iface) transmitMulticast() {
	m, group := &i.multicast, allDRouters
	if i.state >= Backup {
		group = allSPFRouters
	}
	i.sendAcknowledgements(group, m.acknowledgements)
	m.acknowledgements = nil
	taken := 0
	for room := burstPackets * i.room(); room > 0 && taken < len(m.lsas); taken++ {
		room -= len(m.lsas[taken].raw)
	}
	i.sendUpdates(group, slices.DeleteFunc(m.lsas[:taken], func(l *lsa) bool { return i.find(l.raw.Key()) != l })...)
	if m.lsas = m.lsas[taken:]; len(m.lsas) > 0 {
		i.paceMulticast()
	} else {
		m.lsas = nil
	}
}
