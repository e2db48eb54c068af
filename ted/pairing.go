package ted

import (
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// pair works out afresh which arcs between two nodes are the two directions of
// one link, so that the result does not depend on the order of their arrival.
func (db *Database) pair(u, v Vertex) {
	if u == v {
		return
	}
	db.shape++
	db.unpair(u, v)
	if db.nodes.at(u).ID > db.nodes.at(v).ID {
		u, v = v, u
	}
	near, far := db.nodes.at(u), db.nodes.at(v)
	for i := range near.arcs {
		out := &near.arcs[i]
		if out.Head != v || db.repeats(near.arcs, i) {
			continue
		}
		j := slices.IndexFunc(far.arcs, func(back Arc) bool {
			return back.Head == u && back.Reverse == noArc && db.links.at(out.ID).mirrors(&db.links.at(back.ID).Link)
		})
		if j < 0 {
			continue
		}
		out.Reverse, far.arcs[j].Reverse = far.arcs[j].ID, out.ID
		if near.Reachable && far.Reachable {
			db.usable++
		}
	}
	db.staleBetween(u, v)
}

// repeats reports whether an earlier arc is the same link as arc i. A node
// that has restarted may, for a moment, advertise one link under two keys.
func (db *Database) repeats(arcs []Arc, i int) bool {
	return slices.ContainsFunc(arcs[:i], func(earlier Arc) bool {
		return earlier.Head == arcs[i].Head && db.links.at(earlier.ID).sameEnds(&db.links.at(arcs[i].ID).Link)
	})
}

// unpair parts every pair of arcs between two nodes.
func (db *Database) unpair(u, v Vertex) {
	near, far := db.nodes.at(u), db.nodes.at(v)
	pairs := near.part(v)
	far.part(u)
	if near.Reachable && far.Reachable {
		db.usable -= pairs
	}
}

// part takes the reverse from each arc to head, and returns how many had one.
func (v *vertex) part(head Vertex) int {
	parted := 0
	for i := range v.arcs {
		if arc := &v.arcs[i]; arc.Head == head && arc.Reverse != noArc {
			arc.Reverse = noArc
			parted++
		}
	}
	return parted
}

// mirrors reports whether back is the other direction of l. An unnumbered link
// is known by its identifiers (RFC 4203 §1.1), a numbered one by its addresses
// (RFC 3630 §2.5.3), which any identifiers that it has must not contradict.
func (l *Link) mirrors(back *Link) bool {
	if l.From.Node != back.To.Node || l.To.Node != back.From.Node || l.Area != back.Area {
		return false
	}
	if l.numbered() && back.numbered() {
		return l.LocalAddress == back.RemoteAddress && l.RemoteAddress == back.LocalAddress &&
			l.LocalAddress != l.RemoteAddress &&
			compatible(l.From.Link, back.To.Link) && compatible(l.To.Link, back.From.Link)
	}
	return l.From == back.To && l.To == back.From && l.From.Link != 0 && l.To.Link != 0
}

func compatible(a, b gmpls.LinkID) bool { return a == b || a == 0 || b == 0 }

func (l *Link) numbered() bool { return assigned(l.LocalAddress) && assigned(l.RemoteAddress) }

func assigned(a netip.Addr) bool { return a.IsValid() && !a.IsUnspecified() }

func (l *Link) sameEnds(other *Link) bool {
	return l.From == other.From && l.To == other.To && l.Area == other.Area && l.MultiAccess == other.MultiAccess &&
		l.LocalAddress == other.LocalAddress && l.RemoteAddress == other.RemoteAddress
}
