package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/fnv"

	bolt "go.etcd.io/bbolt"
)

// bbolt commits by writing to each of its two meta pages in turn. It passes over
// one that is invalid, which is right after a power cut in mid-commit, but after
// later damage loses the last transaction in silence. So Commit follows a change
// with a second transaction that changes nothing, and returns only when either
// meta page leads to the change.

// The layout of a meta page, after the page's header.
const (
	metaTransaction = 48
	metaChecksum    = 56
	metaSize        = 64
)

// mirroredKey has the number of the last transaction, unless a gmplsd that does
// not mirror its changes made that. Such a gmplsd ignores the key.
var mirroredKey = []byte("mirrored")

func transactionNumber(tx *bolt.Tx) []byte {
	return binary.BigEndian.AppendUint64(nil, uint64(tx.ID()))
}

func markMirrored(tx *bolt.Tx) error {
	return tx.Bucket(metaBucket).Put(mirroredKey, transactionNumber(tx))
}

func isMirrored(tx *bolt.Tx) bool {
	return bytes.Equal(tx.Bucket(metaBucket).Get(mirroredKey), transactionNumber(tx))
}

// metaPage is what a meta page holds.
type metaPage [metaSize]byte

func (m metaPage) transaction() uint64 { return binary.NativeEndian.Uint64(m[metaTransaction:]) }

// validAs reports whether the checksum is right for that transaction number.
func (m metaPage) validAs(transaction uint64) bool {
	binary.NativeEndian.PutUint64(m[metaTransaction:], transaction)
	sum := fnv.New64a()
	_, _ = sum.Write(m[:metaChecksum]) // A hash takes any bytes.
	return sum.Sum64() == binary.NativeEndian.Uint64(m[metaChecksum:])
}

// checkOtherMetaPage judges the meta page that the transaction does not use. It
// reports damage that has cost nothing, and fails on any that may have.
func checkOtherMetaPage(tx *bolt.Tx, file []byte) (damaged bool, err error) {
	inUse := uint64(tx.ID())
	page := int(inUse+1) % 2
	other := metaPage(file[page*tx.DB().Info().PageSize+pageHeader:])
	if other.validAs(other.transaction()) && other.transaction() < inUse {
		return false, nil
	}
	wasOlder := other.validAs(inUse-1) || other.transaction() == inUse-1 && !other.validAs(inUse+1)
	if !wasOlder && !isMirrored(tx) {
		return true, fmt.Errorf("%w (meta page %d is invalid, and may have held the last change)", ErrDamaged, page)
	}
	return true, nil
}
