package route

import (
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// maxRoomTables bounds the cache, since each transceiver mode, and each
// frequency that an order names, is a traffic of its own.
const maxRoomTables = 48

// lowestPriority can preempt nothing, so its room is what nobody holds.
const lowestPriority gmpls.Priority = gmpls.Priorities - 1

// room is what Traffic.Room said of one arc.
type room struct {
	free technology.Positions
	// held is the part of free that takes preemption, and shared the part that
	// is reserved for protection already.
	held, shared technology.Positions
	size         int
	changed      uint64
}

// claim is all that an arc's room depends on, other than the arc.
type claim struct {
	traffic  technology.Traffic
	priority gmpls.Priority
	use      Use
}

// roomTable remembers each arc's room for one claim.
type roomTable struct {
	claim
	rooms []room
}

// roomCache holds the tables that were used last, the latest first.
type roomCache []*roomTable

// table returns the table for a claim, with a place for every arc.
func (c *roomCache) table(g ted.Graph, wanted claim) *roomTable {
	i := slices.IndexFunc(*c, func(t *roomTable) bool { return t.claim == wanted })
	if i < 0 {
		// Comparing two traffics that hold slices would panic, so none is kept.
		if !reflect.ValueOf(wanted.traffic).Comparable() {
			return &roomTable{wanted, make([]room, g.ArcIDs())}
		}
		i = min(len(*c), maxRoomTables-1)
		*c = append((*c)[:i], &roomTable{claim: wanted})
	}
	t := (*c)[i]
	copy((*c)[1:], (*c)[:i])
	(*c)[0] = t
	t.rooms = append(t.rooms, make([]room, g.ArcIDs()-len(t.rooms))...)
	return t
}

func (t *roomTable) of(g ted.Graph, id ted.ArcID) *room {
	r := &t.rooms[id]
	if changed := g.Changed(id); r.changed != changed {
		*r = t.read(g.Link(id))
		r.changed = changed
	}
	return r
}

// OnlyNarrows reports whether an advertisement, which the database has yet to
// take, could help none of the requests that were made lately.
func (f *Finder) OnlyNarrows(link ted.Link) bool {
	arc, known := f.graph.Arc(link.From)
	if !known || len(f.rooms) == maxRoomTables || link.Adaptation != nil || !link.SameButRoom(f.graph.Link(arc.ID)) {
		return false
	}
	return len(f.rooms) > 0 && !slices.ContainsFunc(f.rooms, func(t *roomTable) bool {
		return without(t.read(&link).free, t.read(f.graph.Link(arc.ID)).free) != nil
	})
}

// read works out a link's room. A numbered link without an identifier gets
// none, because a Hop could not name it.
func (c claim) read(link *ted.Link) (r room) {
	if link.From.Link == 0 {
		return r
	}
	capabilities, sharing := link.Capabilities, c.use == Secondary && link.Shareable != nil
	if sharing {
		capabilities = link.Shareable
	} else if c.use == Extra && link.Lendable != nil {
		capabilities = link.Lendable
	}
	r.free, r.size = c.sum(capabilities, c.priority)
	idle := r.free
	if c.priority < lowestPriority {
		idle, _ = c.sum(capabilities, lowestPriority)
		r.held = without(r.free, idle)
	}
	if sharing {
		// Without continuity a position stands for no one resource, so all
		// that can be told is that the link has something to share.
		if r.shared = idle; c.traffic.Continuous() {
			unreserved, _ := c.sum(link.Capabilities, lowestPriority)
			r.shared = without(idle, unreserved)
		}
	}
	return r
}

// sum adds up a link's descriptors (RFC 4202 §2.4).
func (c claim) sum(capabilities []gmpls.Capability, priority gmpls.Priority) (free technology.Positions, size int) {
	for _, capability := range capabilities {
		more, lineSize := c.traffic.Room(capability, priority)
		free.Unite(more)
		size = max(size, lineSize, free.Len())
	}
	return free, size
}

// without returns the difference of two sets, which is nil if it is empty.
func without(set, other technology.Positions) technology.Positions {
	set = slices.Clone(set)
	if set.Subtract(other); set.IsEmpty() {
		return nil
	}
	return set
}
