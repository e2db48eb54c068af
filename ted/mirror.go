package ted

import (
	"errors"

	"github.com/hashicorp/go-memdb"

	"github.com/gmplsd/gmplsd/gmpls"
)

// mirror is the copy of the database from which snapshots are taken. Writing a
// row costs microseconds, so a change only notes what is stale, and the next
// snapshot writes it all in one transaction.
type mirror struct {
	tables *memdb.MemDB
	latest *Snapshot
	links  map[Key]struct{}
	nodes  map[gmpls.NodeID]struct{}
}

// Snapshot returns the database as it is now. Like every other method it is
// for the owning loop; what it returns is for anyone.
func (db *Database) Snapshot() *Snapshot {
	if db.mirror == nil {
		db.startMirror()
	}
	m := db.mirror
	if m.latest != nil && m.latest.version == db.version {
		return m.latest
	}
	txn := m.tables.Txn(true)
	for key := range m.links {
		db.writeLink(txn, key)
	}
	for id := range m.nodes {
		db.writeNode(txn, id)
	}
	txn.Commit()
	clear(m.links)
	clear(m.nodes)
	m.latest = &Snapshot{m.tables.Snapshot(), db.version, db.usable}
	return m.latest
}

func (db *Database) startMirror() {
	tables, err := memdb.NewMemDB(schema)
	mustFitSchema(err)
	db.mirror = &mirror{tables: tables, links: map[Key]struct{}{}, nodes: map[gmpls.NodeID]struct{}{}}
	for id, v := range db.vertices {
		db.staleNode(id)
		for _, arc := range db.nodes.at(v).arcs {
			db.staleLink(arc.key(id))
		}
	}
}

func (db *Database) staleLink(key Key) {
	if db.mirror != nil {
		db.mirror.links[key] = struct{}{}
	}
}

// staleBetween notes that the links between two nodes may have become usable,
// or ceased to be.
func (db *Database) staleBetween(u, v Vertex) {
	if db.mirror == nil {
		return
	}
	for _, way := range [][2]Vertex{{u, v}, {v, u}} {
		tail := db.nodes.at(way[0])
		for _, arc := range tail.arcs {
			if arc.Head == way[1] {
				db.staleLink(arc.key(tail.ID))
			}
		}
	}
}

func (db *Database) staleNode(id gmpls.NodeID) {
	if db.mirror != nil {
		db.mirror.nodes[id] = struct{}{}
	}
}

func (db *Database) writeLink(txn *memdb.Txn, key Key) {
	tail, i, ok := db.find(key)
	if !ok {
		deleteRow(txn, linkTable, &Advertisement{Key: key})
		return
	}
	node := db.nodes.at(tail)
	arc := node.arcs[i]
	usable := node.Reachable && db.Graph().Usable(arc)
	mustFitSchema(txn.Insert(linkTable, &Advertisement{key, db.links.at(arc.ID).Link, usable}))
}

func (db *Database) writeNode(txn *memdb.Txn, id gmpls.NodeID) {
	v, ok := db.vertices[id]
	if !ok {
		deleteRow(txn, nodeTable, &Node{ID: id})
		return
	}
	node := db.nodes.at(v).Node
	mustFitSchema(txn.Insert(nodeTable, &node))
}

// deleteRow deletes the row with the same ID, which may have come and gone
// between two snapshots.
func deleteRow[Row any](txn *memdb.Txn, table string, row *Row) {
	if err := txn.Delete(table, row); !errors.Is(err, memdb.ErrNotFound) {
		mustFitSchema(err)
	}
}
