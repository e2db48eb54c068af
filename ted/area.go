package ted

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// AreaID names a routing area. Zero is the backbone.
type AreaID uint32

// String returns the ID in dotted form.
func (a AreaID) String() string { return gmpls.NodeID(a).String() }

// Border is a way out of one of this node's areas.
type Border struct {
	Node gmpls.NodeID
	// Area is where the border node makes the offer.
	Area AreaID
	// Cost is that of the control network from the border node onwards. It is
	// no TE metric: those stay in their area.
	Cost uint32
}

// SetAreas records in which of this node's areas a node is reached, in order.
// Nobody changes the slice.
func (db *Database) SetAreas(id gmpls.NodeID, areas []AreaID) {
	if slices.Equal(db.Areas(id), areas) {
		return
	}
	v := db.intern(id)
	db.nodes.at(v).areas = areas
	db.version++
	db.release(v)
}

// Areas returns, in order, the areas that a node shares with this one: none if
// it lies beyond them, and for this node itself, all that it is attached to.
// The slice is for reading.
func (db *Database) Areas(id gmpls.NodeID) []AreaID {
	if v, ok := db.vertices[id]; ok {
		return db.nodes.at(v).areas
	}
	return nil
}

// SetSummary records that a border node leads to the router IDs in a prefix.
func (db *Database) SetSummary(to netip.Prefix, via Border) {
	if slices.Contains(db.summaries[to], via) {
		return
	}
	db.RemoveSummary(to, via)
	db.summaries[to] = append(db.summaries[to], via)
	db.version++
}

// RemoveSummary undoes SetSummary, whatever the cost was.
func (db *Database) RemoveSummary(to netip.Prefix, via Border) {
	borders := db.summaries[to]
	i := slices.IndexFunc(borders, via.sameOffer)
	if i < 0 {
		return
	}
	if db.summaries[to] = slices.Delete(borders, i, i+1); len(borders) == 1 {
		delete(db.summaries, to)
	}
	db.version++
}

// Borders returns the border nodes that lead out of this node's areas to a
// router, cheapest first. Each is reachable in the area of its offer, and has
// the cost of its longest matching prefix. This node is never among them.
func (db *Database) Borders(to gmpls.NodeID) []Border {
	var found []Border
	for bits := 32; bits >= 0; bits-- {
		for _, b := range db.summaries[netip.PrefixFrom(to.Addr(), bits).Masked()] {
			if slices.Contains(db.Areas(b.Node), b.Area) && !slices.ContainsFunc(found, b.sameOffer) {
				found = append(found, b)
			}
		}
	}
	slices.SortFunc(found, func(a, b Border) int {
		return cmp.Or(cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.Node, b.Node), cmp.Compare(a.Area, b.Area))
	})
	return found
}

func (b Border) sameOffer(other Border) bool { return b.Node == other.Node && b.Area == other.Area }
