package ospf

import (
	"bytes"
	"net/netip"
	"slices"
	"time"

	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// sendHello sends a Hello (RFC 2328 §9.5), and times the next.
func (i *iface) sendHello() {
	if i.hello == nil {
		i.hello = i.marshalHello()
	}
	i.sendGrace()
	i.send(allSPFRouters, i.hello)
	i.scheduleHello()
}

func (i *iface) marshalHello() []byte {
	hello := &wire.Hello{
		Mask: i.mask(), Options: wire.OptionExternal, Priority: i.Priority, Designated: i.designated, Backup: i.backup,
		HelloSeconds: uint16(i.Timers.Hello / time.Second), DeadSeconds: uint32(i.Timers.Dead / time.Second),
	}
	for _, n := range i.neighbours {
		hello.Neighbours = append(hello.Neighbours, n.id)
	}
	return i.marshal(hello)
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

// relaxHellos falls back to the Hello interval once no neighbour is in Init.
func (i *iface) relaxHellos() {
	if !slices.ContainsFunc(i.neighbours, func(n *neighbour) bool { return n.state == Init }) {
		i.eagerHellos = 0
		i.scheduleHello()
	}
}

// acceptsHello makes the checks of RFC 2328 §10.5, which ignores the network
// mask on a point-to-point interface.
func (i *iface) acceptsHello(h *wire.Hello) bool {
	switch dropped := &i.engine.counters.Dropped; {
	case time.Duration(h.HelloSeconds)*time.Second != i.Timers.Hello, time.Duration(h.DeadSeconds)*time.Second != i.Timers.Dead,
		h.Options&wire.OptionExternal == 0, i.Broadcast && h.Mask != i.mask():
		dropped.HelloMismatch++
	case !i.Broadcast && (h.Designated != 0 || h.Backup != 0):
		dropped.Broadcast++
	default:
		return true
	}
	return false
}

// receiveHello follows RFC 2328 §10.5. The neighbour is nil if it is new.
func (i *iface) receiveHello(n *neighbour, source netip.Addr, p wire.Packet, h *wire.Hello, raw []byte) {
	if !i.acceptsHello(h) {
		return
	}
	if n == nil {
		n = newNeighbour(i, p.Router)
		n.replay.admits(p)
		n.replay.floor = n.replay.hello
		i.neighbours, i.hello = append(i.neighbours, n), nil
	}
	was := n.state
	n.address = source
	n.handle(helloReceived)
	if !slices.Contains(h.Neighbours, i.engine.id) {
		n.lastHello = nil
		n.handle(oneWayReceived)
		// The answer names the neighbour, so it is not answered in its turn. On
		// a shared network a third router might, so there it is given once.
		if !i.Broadcast || was != Init {
			i.sendHello()
		}
		return
	}
	n.handle(twoWayReceived)
	if i.Broadcast {
		n.takeBallot(h)
	}
	if len(i.Keys) == 0 {
		n.lastHello = bytes.Clone(raw)
	}
	if was == Down {
		i.sendHello()
	}
}
