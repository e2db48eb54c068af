package ted

import (
	"iter"

	"github.com/hashicorp/go-memdb"

	"github.com/gmplsd/gmplsd/gmpls"
)

// Snapshot is the database at one version. It never changes, and any number of
// goroutines may read it at once.
type Snapshot struct {
	tables  *memdb.MemDB
	version uint64
	usable  int
}

// Advertisement is a link as a snapshot lists it.
type Advertisement struct {
	Key    Key
	Link   Link
	Usable bool
}

// Version returns the database's version when the snapshot was taken.
func (s *Snapshot) Version() uint64 { return s.version }

// UsableLinks returns the number of usable links, both directions as one.
func (s *Snapshot) UsableLinks() int { return s.usable }

// Nodes yields every node, by ID.
func (s *Snapshot) Nodes() iter.Seq[Node] { return rows[Node](s, nodeTable, byID, nil) }

// Node returns one node.
func (s *Snapshot) Node(id gmpls.NodeID) (Node, bool) {
	for node := range rows[Node](s, nodeTable, byID, indexKey(uint32(id))) {
		return node, true
	}
	return Node{}, false
}

// Links yields every advertisement, by key.
func (s *Snapshot) Links() iter.Seq[Advertisement] {
	return rows[Advertisement](s, linkTable, byID, nil)
}

// LinksOf yields what one node advertises, by key.
func (s *Snapshot) LinksOf(advertiser gmpls.NodeID) iter.Seq[Advertisement] {
	return rows[Advertisement](s, linkTable, byID, indexKey(uint32(advertiser)))
}

// Link returns the advertisement of the direction that leaves by a link end:
// the usable one, if there are several.
func (s *Snapshot) Link(end gmpls.LinkEnd) (link Advertisement, found bool) {
	if end.Link == 0 {
		return Advertisement{}, false
	}
	for a := range rows[Advertisement](s, linkTable, byEnd, endKey(end)) {
		if !found || a.Usable {
			link, found = a, true
		}
	}
	return link, found
}

// rows yields the rows whose key in an index starts with prefix.
func rows[Row any](s *Snapshot, table, index string, prefix []byte) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		found, err := s.tables.Txn(false).Get(table, index+"_prefix", prefix)
		mustFitSchema(err)
		for row := found.Next(); row != nil && yield(*row.(*Row)); {
			row = found.Next()
		}
	}
}
