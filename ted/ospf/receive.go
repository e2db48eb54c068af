package ospf

import (
	"bytes"
	"net/netip"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// maxNeighbours keeps a Hello within the smallest MTU.
const maxNeighbours = 100

// receive makes the checks of RFC 2328 §8.2.
func (i *iface) receive(source netip.Addr, b []byte) {
	n, dropped := i.neighbourAt(source), &i.engine.counters.Dropped
	// At rest every packet is the same Hello, which has passed the checks.
	if n != nil && n.lastHello != nil && source == n.address && bytes.Equal(b, n.lastHello) {
		n.handle(helloReceived)
		return
	}
	switch p, err := wire.Parse(b); {
	case err != nil:
		dropped.Malformed++
	case !wire.ChecksumOK(b):
		dropped.Checksum++
	case ted.AreaID(p.Area) != i.Area:
		dropped.Area++
	case !i.isAuthentic(p, b):
		dropped.Authentication++
	case n != nil && n.id != p.Router, n == nil && !i.admits(p.Router, source):
		// Another router can take a neighbour's place once that is dead.
		if dropped.Stranger++; p.Router == i.engine.id {
			i.engine.duplicate.heard(source)
		}
	case n != nil && !n.replay.admits(p):
		dropped.Replay++
	default:
		i.dispatch(n, source, p, b)
		i.engine.continueLoading()
		i.engine.checkRestart()
	}
}

// neighbourAt returns the neighbour that a packet should be from, or nil.
func (i *iface) neighbourAt(source netip.Addr) *neighbour {
	for _, n := range i.neighbours {
		if !i.Broadcast || n.address == source {
			return n
		}
	}
	return nil
}

// admits reports whether a router may become a neighbour.
func (i *iface) admits(router gmpls.NodeID, source netip.Addr) bool {
	switch {
	case router == 0 || router == i.engine.id:
		return false
	case i.Broadcast:
		return i.Address.Contains(source) && source != i.Address.Addr() && len(i.neighbours) < maxNeighbours
	}
	return i.Neighbour == 0 || router == i.Neighbour
}

func (i *iface) dispatch(n *neighbour, source netip.Addr, p wire.Packet, raw []byte) {
	if t := p.Body.Type(); t != wire.TypeHello && (n == nil || t != wire.TypeDescription && n.state < Exchange) {
		// What a 2-Way neighbour sends is meant for the designated routers.
		if n == nil || n.state != TwoWay {
			i.engine.counters.Dropped.State++
		}
		return
	}
	switch body := p.Body.(type) {
	case *wire.Hello:
		i.receiveHello(n, source, p, body, raw)
	case *wire.Description:
		n.receiveDescription(body)
	case *wire.Request:
		n.receiveRequest(body)
	case *wire.Update:
		n.receiveUpdate(body)
	case *wire.Acknowledgement:
		n.receiveAcknowledgement(body)
	}
}
