// Package store keeps what a daemon must know after a restart, in one bbolt
// file. Named values go in, and all of them come out when the file is opened.
// It does not look inside them, and never writes to a file that it cannot trust.
package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"maps"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

// Format is the version of the file's layout, and of the values in it.
const Format = 1

const (
	// gatherWait lets the changes of one burst share a commit, and keeps the disk's
	// work out of the signalling that caused them.
	gatherWait = 2 * time.Millisecond
	// retryWait is the time between tries at a disk that is full or failing.
	retryWait = time.Second
	// probeMargin allows for the pages that a change rewrites besides its own.
	probeMargin, maxProbe = 64 << 10, 1 << 20
)

// Table is a kind of value, and the name of its bucket.
type Table string

// The tables. The first four hold configuration.
const (
	// Node has the settings of the node as a whole. A file may lack its bucket.
	Node       Table = "node"
	Services   Table = "services"
	Links      Table = "links"
	Neighbours Table = "neighbours"
	// Records has each service's route and labels.
	Records Table = "records"
)

var tables = []Table{Services, Links, Neighbours, Records, Node}

// The bucket that describes the file, and its keys.
var (
	metaBucket = []byte("meta")
	formatKey  = []byte("format")
	ownerKey   = []byte("router-id")
	// sumKey has the sum of all entries' checksums. bbolt has none for its data,
	// and a sum also shows an entry that has gone.
	sumKey = []byte("checksum")
	// probeKey has padding for a moment, and means nothing.
	probeKey = []byte("probe")
)

// Contents has values by table and name. In a change, a nil value is removed.
type Contents map[Table]map[string][]byte

// Put sets a value.
func (c Contents) Put(table Table, name string, value []byte) {
	if c[table] == nil {
		c[table] = map[string][]byte{}
	}
	c[table][name] = value
}

func (c Contents) add(change Contents) {
	for table, values := range change {
		for name, value := range values {
			c.Put(table, name, value)
		}
	}
}

func (c Contents) size() (bytes int) {
	for _, values := range c {
		for name, value := range values {
			bytes += len(name) + len(value)
		}
	}
	return bytes
}

// Store is an open file. It is safe for concurrent use, and changes reach the
// disk in the order in which they were given.
type Store struct {
	// Found is the state that the file was in.
	Found Condition

	db   *bolt.DB
	path string
	file fs.FileInfo
	wake chan struct{}

	writing sync.Mutex
	// owed is set while both meta pages are yet to be written by Run, and refused
	// is the size of the last change that could not be written.
	owed    bool
	refused int

	mutex   sync.Mutex
	waiting Contents
	fault   error
}

// Close writes what is still deferred, and releases the file.
func (s *Store) Close() error { return errors.Join(s.Commit(nil), s.db.Close()) }

// IsFull reports whether an error is for want of room.
func IsFull(err error) bool {
	// bbolt passes on only the text of an error in growing its file.
	return err != nil && slices.ContainsFunc([]error{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG, bolterrors.ErrMaxSizeReached},
		func(full error) bool { return strings.Contains(err.Error(), full.Error()) })
}

func write(tx *bolt.Tx, change Contents) error {
	meta := tx.Bucket(metaBucket)
	sum := binary.BigEndian.Uint32(meta.Get(sumKey))
	for table, values := range change {
		bucket, err := tx.CreateBucketIfNotExists([]byte(table))
		if err != nil {
			return err
		}
		// bbolt splits a page only at the commit, so any other order takes quadratic time.
		for _, name := range slices.Sorted(maps.Keys(values)) {
			key, value := []byte(name), values[name]
			sum += checksum(table, key, value) - checksum(table, key, bucket.Get(key))
			if len(value) > 0 {
				err = bucket.Put(key, value)
			} else {
				err = bucket.Delete(key)
			}
			if err != nil {
				return err
			}
		}
	}
	return meta.Put(sumKey, binary.BigEndian.AppendUint32(nil, sum))
}

// present returns what the file holds under the names in a change.
func present(tx *bolt.Tx, change Contents) Contents {
	held := Contents{}
	for table, values := range change {
		bucket := tx.Bucket([]byte(table))
		for name := range values {
			if held.Put(table, name, nil); bucket != nil {
				held.Put(table, name, slices.Clone(bucket.Get([]byte(name))))
			}
		}
	}
	return held
}

func checksum(table Table, key, value []byte) uint32 {
	if len(value) == 0 {
		return 0
	}
	return crc32.ChecksumIEEE(fmt.Appendf(nil, "%s\x00%s\x00%s", table, key, value))
}
