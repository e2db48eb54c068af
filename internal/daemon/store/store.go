// Package store keeps what a daemon must know after a restart, in one bbolt
// file. Named values go in, and all of them come out when the file is opened.
// It does not look inside them, and never writes to a file that it cannot trust.
package store

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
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

// Store is an open file. It is safe for concurrent use, and changes reach the
// disk in the order in which they were given.
type Store struct {
	db      *bolt.DB
	wake    chan struct{}
	writing sync.Mutex

	mutex   sync.Mutex
	waiting Contents
}

// Commit returns once the whole change is on disk, with all that was deferred
// before it. With an error, none of it is, and what was deferred waits on.
func (s *Store) Commit(change Contents) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mutex.Lock()
	deferred := s.waiting
	s.waiting = Contents{}
	s.mutex.Unlock()
	if len(deferred)+len(change) == 0 {
		return nil
	}
	err := guard(func() error {
		return s.db.Update(func(tx *bolt.Tx) error { return errors.Join(write(tx, deferred), write(tx, change)) })
	})
	if err == nil {
		return nil
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	deferred.add(s.waiting)
	s.waiting = deferred
	return fmt.Errorf("writing the store %s: %w", s.db.Path(), err)
}

// Defer leaves a change to Run, and never waits for the disk. What arrives
// during one commit goes into the next, and only the last value of each name.
func (s *Store) Defer(change Contents) {
	s.mutex.Lock()
	s.waiting.add(change)
	s.mutex.Unlock()
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// Run writes what is deferred until the context ends, and reports how each
// try went.
func (s *Store) Run(ctx context.Context, report func(error)) {
	var due <-chan time.Time
	for wake := s.wake; ; {
		select {
		case <-ctx.Done():
			return
		case <-wake:
			wake, due = nil, time.After(gatherWait)
		case <-due:
			err := s.Commit(nil)
			report(err)
			if wake, due = s.wake, nil; err != nil {
				wake, due = nil, time.After(retryWait)
			}
		}
	}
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

func checksum(table Table, key, value []byte) uint32 {
	if len(value) == 0 {
		return 0
	}
	return crc32.ChecksumIEEE(fmt.Appendf(nil, "%s\x00%s\x00%s", table, key, value))
}
