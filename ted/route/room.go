package route

import (
	"reflect"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
	"github.com/gmplsd/gmplsd/gmpls/technology"
	"github.com/gmplsd/gmplsd/ted"
)

// maxRoomTables bounds the cache, since each frequency that an order names is
// a traffic of its own.
const maxRoomTables = 8

// room is what Traffic.Room said of one arc.
type room struct {
	free    technology.Positions
	size    int
	changed uint64
}

// roomTable remembers each arc's room for one traffic at one priority.
type roomTable struct {
	traffic  technology.Traffic
	priority gmpls.Priority
	// Comparing traffic that holds a slice would panic, so it is read afresh
	// for each request.
	comparable bool
	rooms      []room
}

// roomCache holds the tables that were used last, the latest first.
type roomCache []*roomTable

// table returns the table for the traffic, with a place for every arc.
func (c *roomCache) table(g ted.Graph, traffic technology.Traffic, priority gmpls.Priority) *roomTable {
	i := slices.IndexFunc(*c, func(t *roomTable) bool {
		return t.comparable && t.traffic == traffic && t.priority == priority
	})
	if i < 0 {
		if len(*c) < maxRoomTables {
			*c = append(*c, &roomTable{})
		}
		i = len(*c) - 1
		oldest := (*c)[i]
		oldest.traffic, oldest.priority = traffic, priority
		oldest.comparable = reflect.ValueOf(traffic).Comparable()
		clear(oldest.rooms)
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
		*r = room{free: r.free[:0], changed: changed}
		t.read(g.Link(id), r)
	}
	return r
}

// read adds up a link's descriptors (RFC 4202 §2.4). A numbered link without an
// identifier gets no room, because a Hop could not name it.
func (t *roomTable) read(link *ted.Link, r *room) {
	if link.From.Link == 0 {
		return
	}
	for _, capability := range link.Capabilities {
		free, size := t.traffic.Room(capability, t.priority)
		r.free.Unite(free)
		r.size = max(r.size, size, r.free.Len())
	}
}
