// Package ted is the traffic-engineering database: one node's picture of the
// network's links. Advertisements, names and reachability go in from the
// routing protocol. Out come a graph for route computation, and snapshots for
// readers on other goroutines.
//
// A link is usable only when both ends advertise it with matching identifiers,
// and both are reachable: a dead node's advertisements linger for an hour.
package ted

import (
	"cmp"
	"net/netip"
	"slices"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Database holds what every node advertises. One loop owns it; others read its
// snapshots.
//
// A lab keeps hundreds of databases, so there is no index by link: a node has
// few links, and they are found through it.
type Database struct {
	self    gmpls.NodeID
	version uint64
	shape   uint64
	usable  int

	vertices map[gmpls.NodeID]Vertex
	nodes    slab[Vertex, vertex]
	links    slab[ArcID, record]

	summaries map[netip.Prefix][]Border
	withdrawn []withdrawn // the oldest first

	mirror *mirror // nil until somebody takes a snapshot
}

type record struct {
	Link
	changed uint64
}

// New returns an empty database for the node self, which is always reachable.
func New(self gmpls.NodeID) *Database {
	db := &Database{self: self, vertices: map[gmpls.NodeID]Vertex{}, summaries: map[netip.Prefix][]Border{}}
	db.nodes.at(db.intern(self)).Reachable = true
	return db
}

// Version returns a number that grows with each change. Being told again what
// the database already holds is no change.
func (db *Database) Version() uint64 { return db.version }

// UsableLinks returns the number of usable links, both directions as one.
func (db *Database) UsableLinks() int { return db.usable }

// Link returns what the node at one end of a link advertises, whether or not
// the link is usable.
func (db *Database) Link(end gmpls.LinkEnd) (Link, bool) {
	arc, ok := db.Graph().Arc(end)
	if !ok {
		return Link{}, false
	}
	return db.links.at(arc.ID).Link, true
}

// Update stores an advertisement, in place of any other with the same key.
func (db *Database) Update(key Key, link Link) {
	link.dropSameViews()
	if tail, i, ok := db.find(key); ok {
		arc := &db.nodes.at(tail).arcs[i]
		if old := db.links.at(arc.ID); old.sameEnds(&link) {
			// The usual change, of room alone, leaves the graph as it is.
			if !old.sameAttributes(&link) {
				if old.Metric != link.Metric || old.Delay != link.Delay {
					db.shape++
				}
				arc.Metric = link.Metric
				*old = db.record(key, link)
			}
			return
		}
		db.Remove(key)
	}
	tail := db.intern(key.Advertiser)
	head := tail // A shared network is no node.
	if !link.MultiAccess {
		head = db.intern(link.To.Node)
	}
	arc := Arc{ID: db.links.add(db.record(key, link)), Reverse: noArc, Head: head, Metric: link.Metric, instance: key.Instance, area: key.Area}
	node := db.nodes.at(tail)
	i, _ := node.search(key)
	node.arcs = slices.Insert(node.arcs, i, arc)
	db.nodes.at(head).arriving++
	db.pair(tail, head)
}

// Remove forgets an advertisement, if the database has it.
func (db *Database) Remove(key Key) {
	tail, i, ok := db.find(key)
	if !ok {
		return
	}
	node := db.nodes.at(tail)
	arc := node.arcs[i]
	db.unpair(tail, arc.Head)
	node.arcs = slices.Delete(node.arcs, i, i+1)
	db.remember(&db.links.at(arc.ID).Link)
	db.links.remove(arc.ID)
	db.nodes.at(arc.Head).arriving--
	db.pair(tail, arc.Head)
	db.version++
	db.staleLink(key)
	db.release(tail)
	if arc.Head != tail {
		db.release(arc.Head)
	}
}

// record notes that a link has changed, and returns it ready to store.
func (db *Database) record(key Key, link Link) record {
	db.version++
	db.staleLink(key)
	return record{link, db.version}
}

// find returns an advertisement's node, and its place among that node's arcs.
func (db *Database) find(key Key) (Vertex, int, bool) {
	v, ok := db.vertices[key.Advertiser]
	if !ok {
		return 0, 0, false
	}
	i, ok := db.nodes.at(v).search(key)
	return v, i, ok
}

func (v *vertex) search(key Key) (int, bool) {
	return slices.BinarySearchFunc(v.arcs, key, func(a Arc, key Key) int {
		return cmp.Or(cmp.Compare(a.instance, key.Instance), cmp.Compare(a.area, key.Area))
	})
}
