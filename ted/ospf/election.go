package ospf

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/ted/ospf/wire"
)

// InterfaceState is the router's part on an interface (RFC 2328 §9.1).
type InterfaceState uint8

// The states. The last four are those of a broadcast interface.
const (
	InterfaceDown InterfaceState = iota
	PointToPoint
	Waiting
	DROther
	Backup
	Designated
)

func (s InterfaceState) String() string {
	if s > Designated {
		return "state " + strconv.Itoa(int(s))
	}
	return [...]string{"Down", "Point-to-point", "Waiting", "DR Other", "Backup", "DR"}[s]
}

// roles has the interface addresses of the designated router and its backup.
type roles struct{ designated, backup uint32 }

func (r roles) include(address uint32) bool { return address == r.designated || address == r.backup }

// ballot is what a router's Hellos say to the election.
type ballot struct {
	roles
	id       gmpls.NodeID
	address  uint32
	priority uint8
}

func (b ballot) claimsDesignated() bool { return b.designated == b.address }
func (b ballot) claimsBackup() bool     { return b.backup == b.address }

// neighbourChange is the event of RFC 2328 §9.2. While the interface is Waiting,
// the election timer is the wait timer.
func (i *iface) neighbourChange() {
	if i.state > Waiting {
		i.election.Start(0)
	}
}

// takeBallot is the end of RFC 2328 §10.5, for a Hello that names this router.
func (n *neighbour) takeBallot(h *wire.Hello) {
	i, b := n.iface, ballot{roles{h.Designated, h.Backup}, n.id, n.addressWord(), h.Priority}
	changed := b != n.ballot
	n.ballot = b
	switch self := i.address(); {
	case i.state != Waiting:
		if changed {
			i.neighbourChange()
		}
	case i.engine.restart.phase == recovering && (b.designated == self || b.backup == self && b.claimsDesignated()):
		// A restarting router takes up its old role (RFC 3623 §2).
		i.roles = b.roles
		i.election.Start(0)
	case b.claimsBackup() || b.claimsDesignated() && b.backup == 0: // BackupSeen
		i.election.Start(0)
	}
}

// elect follows RFC 2328 §9.4, with its step numbers.
func (i *iface) elect() {
	old, oldState, self := i.roles, i.state, i.address() // 1
	i.roles = choose(i.ballots())
	if (old.designated == self) != (i.designated == self) || (old.backup == self) != (i.backup == self) { // 4
		i.roles = choose(i.ballots())
	}
	switch self { // 5
	case i.designated:
		i.state = Designated
	case i.backup:
		i.state = Backup
	default:
		i.state = DROther
	}
	if i.roles == old && i.state == oldState {
		return
	}
	// The neighbours hear of the result before a Description that rests on it.
	i.hello = nil
	i.sendHello()
	for _, n := range i.neighbours { // 7
		if i.adjoins(n) {
			n.handle(adjacencyWanted)
		} else {
			n.handle(adjacencyUnwanted)
		}
	}
	i.engine.originateRouter()
}

// ballots returns those of the eligible routers, the highest in rank first.
func (i *iface) ballots() []ballot {
	all := []ballot{{i.roles, i.engine.id, i.address(), i.Priority}}
	for _, n := range i.neighbours {
		switch {
		case n.help.active: // It keeps its role (RFC 3623 §3).
			all = append(all, n.help.ballot)
		case n.state >= TwoWay:
			all = append(all, n.ballot)
		}
	}
	all = slices.DeleteFunc(all, func(b ballot) bool { return b.priority == 0 })
	slices.SortFunc(all, func(a, b ballot) int { return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(b.id, a.id)) })
	return all
}

// choose is steps 2 and 3.
func choose(ranked []ballot) roles {
	first := func(qualifies func(ballot) bool) uint32 {
		if k := slices.IndexFunc(ranked, qualifies); k >= 0 {
			return ranked[k].address
		}
		return 0
	}
	backup := cmp.Or(
		first(func(b ballot) bool { return !b.claimsDesignated() && b.claimsBackup() }),
		first(func(b ballot) bool { return !b.claimsDesignated() }))
	return roles{cmp.Or(first(ballot.claimsDesignated), backup), backup}
}

// adjoins reports whether to become adjacent to a neighbour (RFC 2328 §10.4).
func (i *iface) adjoins(n *neighbour) bool {
	return !i.Broadcast || i.state >= Backup || i.include(n.addressWord())
}
