package ospf

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted"
)

// NeighbourStatus describes a router that is heard on an interface.
type NeighbourStatus struct {
	Interface InterfaceID
	ID        gmpls.NodeID
	Address   netip.Addr
	State     NeighbourState
	// Restarting is set while it is helped through a graceful restart.
	Restarting bool
	// Requests and Retransmissions are the lengths of those lists.
	Requests, Retransmissions int
}

// InterfaceStatus describes an interface.
type InterfaceStatus struct {
	ID    InterfaceID
	Up    bool
	Area  ted.AreaID
	State InterfaceState
	// Designated and Backup are the addresses of those routers, if they exist.
	Designated, Backup netip.Addr
	// KeyExpired is set while the last key stays in use past its lifetime,
	// which the operator should be told (RFC 2328 §D.3).
	KeyExpired bool
	// Neighbours are the routers that have been heard within the dead
	// interval: at most one on a point-to-point interface.
	Neighbours []NeighbourStatus
}

// Counters count what has happened since New.
type Counters struct {
	PacketsSent, PacketsReceived uint64
	Dropped                      Drops
	// PacketsWithoutKey were not sent, since no key had started.
	PacketsWithoutKey uint64

	LSAsSent, LSAsReceived uint64
	// LSAsOriginated counts versions of the router's own LSAs, and
	// LSAsRetransmitted those of LSAsSent that were repeats.
	LSAsOriginated, LSAsRetransmitted uint64
	// LSAsRejected had a wrong checksum or length, or an unknown type.
	LSAsRejected uint64
	// LSAsRefused found the database at its limit.
	LSAsRefused uint64
	// LSAsTooSoon arrived within MinLSArrival of the version before.
	LSAsTooSoon uint64
	// LSAsUnusable were flooded, but their contents, or part of them, made no
	// sense and were left out of the TED.
	LSAsUnusable uint64
	// LSAsCorrupted went bad in memory, and were fetched or originated again.
	LSAsCorrupted uint64
	// ExchangesRestarted counts the events SeqNumberMismatch and BadLSReq.
	ExchangesRestarted uint64
	// RestartsHelped counts the graceful restarts of neighbours.
	RestartsHelped uint64
}

// Drops counts the packets that were refused, by reason.
type Drops struct {
	InterfaceDown  uint64 // or not known
	Malformed      uint64
	Checksum       uint64
	Area           uint64 // another area
	Authentication uint64 // another type, an unknown key or a wrong digest
	Replay         uint64 // authentic, but with an old sequence number
	Stranger       uint64 // not from the interface's neighbour
	HelloMismatch  uint64 // other intervals, another mask, or a stub area
	Broadcast      uint64 // a Hello that names a designated router, on a point-to-point interface
	MTU            uint64 // the neighbour's is larger than ours
	State          uint64 // too early in the adjacency
}

// Interfaces returns the status of each interface, in the order of their IDs.
func (e *Engine) Interfaces() []InterfaceStatus {
	all := make([]InterfaceStatus, len(e.interfaces))
	for k, i := range e.interfaces {
		all[k] = InterfaceStatus{
			ID: i.ID, Up: i.isUp(), Area: i.Area, State: i.state, Designated: addressOf(i.designated), Backup: addressOf(i.backup),
			KeyExpired: i.Keys.Expired(e.clock.Now()),
		}
		for _, n := range i.neighbours {
			all[k].Neighbours = append(all[k].Neighbours, n.status())
		}
	}
	slices.SortFunc(all, func(a, b InterfaceStatus) int { return cmp.Compare(a.ID, b.ID) })
	return all
}

func addressOf(word uint32) netip.Addr {
	if word == 0 {
		return netip.Addr{}
	}
	return gmpls.NodeID(word).Addr()
}

// DatabaseSize returns the number of LSAs held, of every scope.
func (e *Engine) DatabaseSize() int { return e.usage.lsas }

// Counters returns the counters.
func (e *Engine) Counters() Counters { return e.counters }

func (n *neighbour) status() NeighbourStatus {
	return NeighbourStatus{
		Interface: n.iface.ID, ID: n.id, Address: n.address, State: n.state, Restarting: n.help.active,
		Requests: len(n.requests.wanted), Retransmissions: len(n.outbox.listed),
	}
}
