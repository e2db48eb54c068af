package ospf

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/timer"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// iface is an interface (RFC 2328 §9).
type iface struct {
	Interface
	engine   *Engine
	area     *area
	database *database // LSAs of link scope
	enabled  bool
	state    InterfaceState
	// neighbours has none that is Down, and on a point-to-point interface at
	// most one.
	neighbours []*neighbour
	// parted is set once an adjacency on it has been lost.
	parted bool

	// Only a broadcast interface uses these.
	roles
	election  *timer.Timer
	multicast multicast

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
	i := &iface{Interface: c, engine: e, area: e.joinArea(c.Area), database: newDatabase(e), enabled: true}
	i.database.link = i
	i.helloTimer, i.election = e.clock.NewTimer(i.sendHello), e.clock.NewTimer(i.elect)
	i.multicast.pacing = e.clock.NewTimer(i.transmitMulticast)
	for _, d := range i.databases() {
		d.interfaces = append(d.interfaces, i)
	}
	e.interfaces, e.byID[c.ID] = append(e.interfaces, i), i
	if e.started {
		i.start()
		e.interfacesChanged()
	}
	return nil
}

func (e *Engine) checkInterface(c Interface) error {
	switch {
	case e.byID[c.ID] != nil:
		return errors.New("the ID is used twice")
	case c.Broadcast && slices.ContainsFunc(e.interfaces, func(i *iface) bool { return i.Broadcast && i.Address.Overlaps(c.Address) }):
		return fmt.Errorf("another interface is on the network of %v", c.Address)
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
	hadNeighbours := len(i.neighbours) > 0
	if i.stop(); hadNeighbours {
		i.send(allSPFRouters, i.marshalHello())
	}
	i.database.discard()
	same := func(other *iface) bool { return other == i }
	for _, d := range i.databases() {
		d.interfaces = slices.DeleteFunc(d.interfaces, same)
	}
	e.interfaces = slices.DeleteFunc(e.interfaces, same)
	delete(e.byID, id)
	if e.started {
		e.interfacesChanged()
	}
}

func (i *iface) isUp() bool { return i.enabled && i.engine.started }

func (i *iface) start() {
	switch {
	case !i.Broadcast:
		i.state = PointToPoint
	case i.Priority == 0:
		i.state = DROther
	default:
		i.state = Waiting
		i.election.Start(i.Timers.Dead)
	}
	i.eagerHellos = patience
	i.sendHello()
}

func (i *iface) stop() {
	for len(i.neighbours) > 0 {
		i.neighbours[0].handle(killNeighbour)
	}
	i.helloTimer.Stop()
	i.election.Stop()
	i.multicast.pacing.Stop()
	i.state, i.roles, i.hello, i.multicast = InterfaceDown, roles{}, nil, multicast{pacing: i.multicast.pacing}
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

// room returns the size of the largest body that fits the MTU.
func (i *iface) room() int {
	room := i.MTU - ipHeaderSize - wire.PacketHeaderSize
	if len(i.Keys) > 0 {
		room -= wire.MaxDigestSize
	}
	return room
}

// marshal returns a packet for the interface. Every body is cut to the MTU or
// is one LSA that has fitted a packet before, so none is too long.
func (i *iface) marshal(body wire.Body) []byte {
	packet, _ := wire.Packet{Router: i.engine.id, Area: wire.AreaID(i.Area), Body: body}.Marshal()
	return packet
}

func (i *iface) send(to netip.Addr, packet []byte) {
	if packet = i.sign(packet); packet == nil {
		i.engine.counters.PacketsWithoutKey++
		return
	}
	i.engine.counters.PacketsSent++
	i.engine.host.Send(i.ID, to, packet)
}
