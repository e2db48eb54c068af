package ted

import (
	"encoding/binary"

	"github.com/hashicorp/go-memdb"

	"github.com/gmplsd/gmplsd/gmpls"
)

// The tables of a snapshot, and their indexes.
const (
	nodeTable = "node"
	linkTable = "link"

	byID  = "id"
	byEnd = "end"
)

var schema = &memdb.DBSchema{Tables: map[string]*memdb.TableSchema{
	nodeTable: {Name: nodeTable, Indexes: map[string]*memdb.IndexSchema{
		byID: {Name: byID, Unique: true, Indexer: index[Node]{key: func(n *Node) []byte {
			return indexKey(uint32(n.ID))
		}}},
	}},
	linkTable: {Name: linkTable, Indexes: map[string]*memdb.IndexSchema{
		byID: {Name: byID, Unique: true, Indexer: index[Advertisement]{key: func(a *Advertisement) []byte {
			return indexKey(uint32(a.Key.Advertiser), a.Key.Instance, uint32(a.Key.Area))
		}}},
		byEnd: {Name: byEnd, Indexer: index[Advertisement]{key: func(a *Advertisement) []byte {
			return endKey(a.Link.From)
		}}},
	}},
}}

// indexKey is big-endian, so that an index is in numerical order.
func indexKey(words ...uint32) []byte {
	key := make([]byte, 0, 16)
	for _, word := range words {
		key = binary.BigEndian.AppendUint32(key, word)
	}
	return key
}

func endKey(end gmpls.LinkEnd) []byte { return indexKey(uint32(end.Node), uint32(end.Link)) }

// index files a row under one key, without go-memdb's reflection. It is searched
// with a key that is already encoded.
type index[Row any] struct {
	key func(*Row) []byte
}

func (index[Row]) FromArgs(args ...any) ([]byte, error) { return args[0].([]byte), nil }

func (i index[Row]) PrefixFromArgs(args ...any) ([]byte, error) { return i.FromArgs(args...) }

func (i index[Row]) FromObject(row any) (bool, []byte, error) { return true, i.key(row.(*Row)), nil }

// mustFitSchema checks an error of go-memdb. Our indexers accept every value,
// so only a table or index that is misnamed in this package can cause one.
func mustFitSchema(err error) {
	if err != nil {
		panic("ted: " + err.Error())
	}
}
