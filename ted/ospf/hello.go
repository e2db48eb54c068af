package ospf

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// sendHello sends a Hello (RFC 2328 §9.5), and times the next.
func (i *iface) sendHello() {
	if i.hello == nil {
		hello := &wire.Hello{
			Mask: i.mask(), Options: wire.OptionExternal,
			HelloSeconds: uint16(i.Timers.Hello / time.Second), DeadSeconds: uint32(i.Timers.Dead / time.Second),
		}
		if i.neighbour != nil {
			hello.Neighbours = []gmpls.NodeID{i.neighbour.id}
		}
		i.hello = i.marshal(hello)
	}
	i.send(i.hello)
	i.scheduleHello()
}

func (i *iface) scheduleHello() {
	if i.eagerHellos > 0 {
		i.eagerHellos--
		i.helloTimer.Start(min(i.Timers.Retransmit, i.Timers.Hello))
	} else {
		i.helloTimer.StartIdle(i.engine.jittered(i.Timers.Hello))
	}
}

// awaitTwoWay makes Hellos eager for a dead interval, since a neighbour that
// sees nothing amiss answers only with its periodic ones.
func (i *iface) awaitTwoWay() {
	i.eagerHellos = max(patience, int(i.Timers.Dead/i.Timers.Retransmit))
}

// relaxHellos falls back to the Hello interval.
func (i *iface) relaxHellos() {
	i.eagerHellos = 0
	i.scheduleHello()
}

func (i *iface) setNeighbour(n *neighbour) { i.neighbour, i.hello = n, nil }

// receiveHello follows RFC 2328 §10.5, which ignores the network mask on a
// point-to-point interface.
func (i *iface) receiveHello(router gmpls.NodeID, source netip.Addr, h *wire.Hello, raw []byte) {
	dropped := &i.engine.counters.Dropped
	if time.Duration(h.HelloSeconds)*time.Second != i.Timers.Hello ||
		time.Duration(h.DeadSeconds)*time.Second != i.Timers.Dead || h.Options&wire.OptionExternal == 0 {
		dropped.HelloMismatch++
		return
	}
	if h.Designated != 0 || h.Backup != 0 {
		dropped.Broadcast++
		return
	}
	isNew := i.neighbour == nil
	if isNew {
		i.setNeighbour(newNeighbour(i, router))
	}
	n := i.neighbour
	n.address = source
	n.handle(helloReceived)
	twoWay := slices.Contains(h.Neighbours, i.engine.id)
	if twoWay {
		n.lastHello = bytes.Clone(raw)
		n.handle(twoWayReceived)
	} else {
		n.handle(oneWayReceived)
	}
	// The answer names the neighbour, so it is not answered in its turn.
	if isNew || !twoWay {
		i.sendHello()
	}
}
