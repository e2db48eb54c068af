package ospf

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// NeighbourStatus describes the router at the far end of an interface.
type NeighbourStatus struct {
	Interface InterfaceID
	ID        gmpls.NodeID
	Address   netip.Addr
	State     NeighbourState
	// Requests and Retransmissions are the lengths of those lists.
	Requests, Retransmissions int
}

// InterfaceStatus describes an interface.
type InterfaceStatus struct {
	ID InterfaceID
	Up bool
	// Neighbours are the routers that have been heard within the dead
	// interval: at most one on a point-to-point interface.
	Neighbours []NeighbourStatus
}

// Counters count what has happened since New.
type Counters struct {
	PacketsSent, PacketsReceived uint64
	Dropped                      Drops

	LSAsSent, LSAsReceived uint64
	// LSAsOriginated counts versions of the router's own LSAs, and
	// LSAsRetransmitted those of LSAsSent that were repeats.
	LSAsOriginated, LSAsRetransmitted uint64
	// LSAsRejected had a wrong checksum or length, or an unknown type.
	LSAsRejected uint64
	// LSAsTooSoon arrived within MinLSArrival of the version before.
	LSAsTooSoon uint64
	// LSAsUnusable were flooded, but their contents, or part of them, made no
	// sense and were left out of the TED.
	LSAsUnusable uint64
	// LSAsCorrupted went bad in memory, and were fetched or originated again.
	LSAsCorrupted uint64
	// ExchangesRestarted counts the events SeqNumberMismatch and BadLSReq.
	ExchangesRestarted uint64
}

// Drops counts the packets that were refused, by reason.
type Drops struct {
	InterfaceDown  uint64 // or not known
	Malformed      uint64
	Checksum       uint64
	Area           uint64 // another area
	Authentication uint64 // any type but null
	Stranger       uint64 // not from the interface's neighbour
	HelloMismatch  uint64 // other intervals, or a stub area
	Broadcast      uint64 // a Hello that names a designated router
	MTU            uint64 // the neighbour's is larger than ours
	State          uint64 // too early in the adjacency
}

// Interfaces returns the status of each interface, in the order of their IDs.
func (e *Engine) Interfaces() []InterfaceStatus {
	all := make([]InterfaceStatus, len(e.interfaces))
	for k, i := range e.interfaces {
		all[k] = InterfaceStatus{ID: i.ID, Up: i.isUp()}
		if i.neighbour != nil {
			all[k].Neighbours = []NeighbourStatus{i.neighbour.status()}
		}
	}
	slices.SortFunc(all, func(a, b InterfaceStatus) int { return cmp.Compare(a.ID, b.ID) })
	return all
}

// DatabaseSize returns the number of LSAs held, of every scope.
func (e *Engine) DatabaseSize() int {
	size := len(e.area.database.lsas) + len(e.domain.lsas)
	for _, i := range e.interfaces {
		size += len(i.database.lsas)
	}
	return size
}

// Counters returns the counters.
func (e *Engine) Counters() Counters { return e.counters }

func (n *neighbour) status() NeighbourStatus {
	return NeighbourStatus{
		Interface: n.iface.ID, ID: n.id, Address: n.address, State: n.state,
		Requests: len(n.requests.wanted), Retransmissions: len(n.outbox.listed),
	}
}
