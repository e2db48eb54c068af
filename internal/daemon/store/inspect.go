package store

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"strconv"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/gmplsd/gmplsd/gmpls"
)

// inspect reads the whole file, and cannot write to it. It reports whether one
// meta page is damaged, at no loss.
func inspect(options Options) (metaDamaged bool, err error) {
	var db *bolt.DB
	err = guard(func() (err error) {
		// The free list is read here, as checkPages would read it beyond the guard.
		db, err = bolt.Open(options.Path, 0, &bolt.Options{ReadOnly: true, PreLoadFreelist: true, Timeout: lockWait})
		return err
	})
	if _, system := errors.AsType[*fs.PathError](err); system || errors.Is(err, bolterrors.ErrTimeout) || errors.Is(err, ErrDamaged) {
		return false, err
	} else if err != nil {
		return false, fmt.Errorf("%w (%w)", ErrDamaged, err)
	}
	if _, err = load(db, options.Owner); err == nil {
		err = guard(func() error {
			return db.View(func(tx *bolt.Tx) error {
				file, err := os.ReadFile(db.Path())
				if err == nil {
					metaDamaged, err = checkOtherMetaPage(tx, file)
				}
				if err != nil {
					return err
				}
				return checkPages(tx, file)
			})
		})
	}
	return metaDamaged, errors.Join(err, db.Close())
}

// checkPages finds a page that is both free and in use, which a write would ruin.
func checkPages(tx *bolt.Tx, file []byte) (first error) {
	// bbolt's check trusts each page's length, and runs beyond the guard.
	pages := int(tx.Size()) / tx.DB().Info().PageSize
	for id := 2; id < pages; id++ {
		page, err := tx.Page(id)
		if err != nil {
			return err
		}
		if page.Type == "branch" {
			if err := checkBranch(file, id, tx.DB().Info().PageSize); err != nil {
				return err
			}
		}
		if page.Type != "free" {
			if id += page.OverflowCount; id >= pages {
				return fmt.Errorf("%w (page %d runs past the end)", ErrDamaged, page.ID)
			}
		}
	}
	for err := range tx.Check() {
		first = cmp.Or(first, fmt.Errorf("%w (%.200s)", ErrDamaged, err.Error()))
	}
	return first
}

func load(db *bolt.DB, owner gmpls.NodeID) (Contents, error) {
	info, err := os.Stat(db.Path())
	if err != nil {
		return nil, err
	}
	contents := Contents{}
	return contents, guard(func() error {
		return db.View(func(tx *bolt.Tx) error {
			if info.Size() < tx.Size() {
				return fmt.Errorf("%w (it has %d of its %d bytes)", ErrDamaged, info.Size(), tx.Size())
			}
			if err := checkMeta(tx.Bucket(metaBucket), owner); err != nil {
				return err
			}
			return contents.read(tx)
		})
	})
}

func checkMeta(meta *bolt.Bucket, owner gmpls.NodeID) error {
	if meta == nil {
		return fmt.Errorf("%w (or it is another program's)", ErrDamaged)
	}
	switch format, _ := strconv.Atoi(string(meta.Get(formatKey))); {
	case format > Format:
		return fmt.Errorf("%w in format %d, and this one reads format %d; it has not been changed", ErrNewer, format, Format)
	case format != Format:
		return fmt.Errorf("%w (it has no format version)", ErrDamaged)
	}
	if found := meta.Get(ownerKey); string(found) != owner.String() {
		return fmt.Errorf("%w: its router ID is %.20q, and this node's is %v", ErrForeign, found, owner)
	}
	return nil
}

func (c Contents) read(tx *bolt.Tx) error {
	var sum uint32
	for _, table := range tables {
		bucket := tx.Bucket([]byte(table))
		if bucket == nil && table == Node {
			continue // The checksum shows whether it held anything.
		} else if bucket == nil {
			return fmt.Errorf("%w (its %s are missing)", ErrDamaged, table)
		}
		cursor := bucket.Cursor()
		for key, value := cursor.First(); key != nil; key, value = cursor.Next() {
			if int64(len(key))+int64(len(value)) > tx.Size() {
				return fmt.Errorf("%w (an entry is larger than the file)", ErrDamaged)
			}
			if !bytes.Equal(bucket.Get(key), value) {
				return fmt.Errorf("%w (the index of its %s is wrong)", ErrDamaged, table)
			}
			sum += checksum(table, key, value)
			c.Put(table, string(key), bytes.Clone(value))
		}
	}
	if !bytes.Equal(tx.Bucket(metaBucket).Get(sumKey), binary.BigEndian.AppendUint32(nil, sum)) {
		return fmt.Errorf("%w (its checksum is wrong)", ErrDamaged)
	}
	return nil
}

// guard turns into an error the panic, or the memory fault, with which bbolt
// meets a damaged page.
func guard(work func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w (a page is missing or makes no sense: %.200s)", ErrDamaged, fmt.Sprint(cause))
		}
	}()
	return work()
}
