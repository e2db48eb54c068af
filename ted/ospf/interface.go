package ospf

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// iface is a point-to-point interface (RFC 2328 §9).
type iface struct {
	Interface
	engine    *Engine
	area      *area
	database  *database // LSAs of link scope
	enabled   bool
	neighbour *neighbour // nil in the state Down

	helloTimer *timer.Timer
	// eagerHellos is how many more Hellos are repeated at the retransmission
	// interval, as work, unless the neighbour answers.
	eagerHellos int
	hello       []byte // as it is sent; nil when it must be built again
}

// AddInterface adds an interface, which is up from Start or, after it, at once.
func (e *Engine) AddInterface(c Interface) error {
	c = c.withDefaults(e.timers.Interface)
	if err := e.checkInterface(c); err != nil {
		return fmt.Errorf("OSPF interface %d: %w", c.ID, err)
	}
	i := &iface{Interface: c, engine: e, area: e.area, database: newDatabase(e), enabled: true}
	i.helloTimer = e.clock.NewTimer(i.sendHello)
	for _, d := range i.databases() {
		d.interfaces = append(d.interfaces, i)
	}
	e.interfaces, e.byID[c.ID] = append(e.interfaces, i), i
	if e.started {
		i.start()
		e.originateRouter()
	}
	return nil
}

func (e *Engine) checkInterface(c Interface) error {
	switch {
	case e.byID[c.ID] != nil:
		return errors.New("the ID is used twice")
	case len(e.interfaces) == maxInterfaces:
		return fmt.Errorf("a router-LSA holds only %d interfaces", maxInterfaces)
	}
	return c.validate(e.id)
}

// RemoveInterface removes an interface, if there is such an interface. A last
// Hello that names nobody ends the adjacency at the far end too (RFC 2328 §10.5).
func (e *Engine) RemoveInterface(id InterfaceID) {
	i := e.byID[id]
	if i == nil {
		return
	}
	if i.neighbour != nil {
		i.stop()
		i.sendHello()
	}
	i.helloTimer.Stop()
	i.database.ageing.Stop()
	i.database.removal.Stop()
	same := func(other *iface) bool { return other == i }
	for _, d := range i.databases() {
		d.interfaces = slices.DeleteFunc(d.interfaces, same)
	}
	e.interfaces = slices.DeleteFunc(e.interfaces, same)
	delete(e.byID, id)
	if e.started {
		e.originateRouter()
	}
}

func (i *iface) isUp() bool { return i.enabled && i.engine.started }

func (i *iface) start() {
	i.eagerHellos = patience
	i.sendHello()
}

func (i *iface) stop() {
	if i.neighbour != nil {
		i.neighbour.handle(killNeighbour)
	}
	i.helloTimer.Stop()
}

// address returns the local address, which is zero if there is none.
func (i *iface) address() uint32 { return uint32(gmpls.NodeIDFrom(i.Address.Addr())) }

func (i *iface) mask() uint32 {
	if !i.Address.IsValid() {
		return 0
	}
	return math.MaxUint32 << (32 - i.Address.Bits())
}

// databases returns those whose LSAs are flooded over the interface.
func (i *iface) databases() [3]*database {
	return [...]*database{i.area.database, i.engine.domain, i.database}
}

// databaseFor returns where LSAs of a type belong (RFC 2328 §13.3, RFC 5250
// §3.1), or nil if the type is unknown.
func (i *iface) databaseFor(t wire.LSType) *database {
	switch t {
	case wire.RouterLSA, wire.NetworkLSA, wire.SummaryLSA, wire.ASBRSummaryLSA, wire.AreaOpaqueLSA:
		return i.area.database
	case wire.ExternalLSA, wire.ASOpaqueLSA:
		return i.engine.domain
	case wire.LinkOpaqueLSA:
		return i.database
	}
	return nil
}

// find returns the copy of an LSA that the interface sees, or nil.
func (i *iface) find(key wire.Key) *lsa {
	if d := i.databaseFor(key.Type); d != nil {
		return d.lsas[key]
	}
	return nil
}

// receive makes the checks of RFC 2328 §8.2.
func (i *iface) receive(source netip.Addr, b []byte) {
	n, dropped := i.neighbour, &i.engine.counters.Dropped
	// At rest every packet is the same Hello, which has passed the checks.
	if n != nil && n.state > Init && source == n.address && bytes.Equal(b, n.lastHello) {
		n.handle(helloReceived)
		return
	}
	switch p, err := wire.Parse(b); {
	case err != nil:
		dropped.Malformed++
	case !wire.ChecksumOK(b):
		dropped.Checksum++
	case p.Area != i.area.id:
		dropped.Area++
	case p.AuthType != wire.AuthNull:
		dropped.Authentication++
	case !i.listensTo(p.Router):
		dropped.Stranger++
	default:
		i.dispatch(source, p, b)
		i.engine.continueLoading()
	}
}

// listensTo keeps the interface to one neighbour. Another router can take its
// place once it is dead.
func (i *iface) listensTo(router gmpls.NodeID) bool {
	switch {
	case i.neighbour != nil:
		return router == i.neighbour.id
	case i.Neighbour != 0:
		return router == i.Neighbour
	}
	return router != 0 && router != i.engine.id
}

func (i *iface) dispatch(source netip.Addr, p wire.Packet, raw []byte) {
	n, t := i.neighbour, p.Body.Type()
	if t != wire.TypeHello && (n == nil || t != wire.TypeDescription && n.state < Exchange) {
		i.engine.counters.Dropped.State++
		return
	}
	switch body := p.Body.(type) {
	case *wire.Hello:
		i.receiveHello(p.Router, source, body, raw)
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

// room returns the size of the largest body that fits the MTU.
func (i *iface) room() int { return i.MTU - ipHeaderSize - wire.PacketHeaderSize }

// marshal returns a packet for the interface. Every body is cut to the MTU or
// is one LSA that has fitted a packet before, so none is too long.
func (i *iface) marshal(body wire.Body) []byte {
	packet, _ := wire.Packet{Router: i.engine.id, Area: i.area.id, Body: body}.Marshal()
	return packet
}

func (i *iface) send(packet []byte) {
	i.engine.counters.PacketsSent++
	i.engine.host.Send(i.ID, packet)
}
