// Package store keeps what a daemon must know after a restart, in one bbolt
// file. Named values go in, and all of them come out when the file is opened.
// It does not look inside them, and never writes to a file that it cannot trust.
package store

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"

	bolt "go.etcd.io/bbolt"
)

// Format is the version of the file's layout, and of the values in it.
const Format = 1

// Table is a kind of value, and the name of its bucket.
type Table string

// The tables. The first three hold configuration.
const (
	Services   Table = "services"
	Links      Table = "links"
	Neighbours Table = "neighbours"
	// Records has each service's route and labels.
	Records Table = "records"
)

var tables = []Table{Services, Links, Neighbours, Records}

// The bucket that describes the file, and its keys.
var (
	metaBucket = []byte("meta")
	formatKey  = []byte("format")
	ownerKey   = []byte("router-id")
	// sumKey has the sum of all entries' checksums. bbolt has none for its data,
	// and a sum also shows an entry that has gone.
	sumKey = []byte("checksum")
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

// Store is an open file. It is safe for concurrent use.
type Store struct{ db *bolt.DB }

// Commit returns once the whole change is on disk. With an error, none of it is.
func (s *Store) Commit(change Contents) error {
	err := guard(func() error { return s.db.Update(func(tx *bolt.Tx) error { return write(tx, change) }) })
	if err != nil {
		return fmt.Errorf("writing the store %s: %w", s.db.Path(), err)
	}
	return nil
}

// Close releases the file.
func (s *Store) Close() error { return s.db.Close() }

func write(tx *bolt.Tx, change Contents) error {
	meta := tx.Bucket(metaBucket)
	sum := binary.BigEndian.Uint32(meta.Get(sumKey))
	for table, values := range change {
		bucket := tx.Bucket([]byte(table))
		for name, value := range values {
			key := []byte(name)
			sum += checksum(table, key, value) - checksum(table, key, bucket.Get(key))
			err := bucket.Delete(key)
			if err == nil && len(value) > 0 {
				err = bucket.Put(key, value)
			}
			if err != nil {
				return err
			}
		}
	}
	return meta.Put(sumKey, binary.BigEndian.AppendUint32(nil, sum))
}

func checksum(table Table, key, value []byte) uint32 {
	if len(value) == 0 {
		return 0
	}
	return crc32.ChecksumIEEE(fmt.Appendf(nil, "%s\x00%s\x00%s", table, key, value))
}
