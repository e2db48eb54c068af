package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/gmplsd/gmplsd/gmpls"
)

// lockWait lets a daemon that was killed just now let go of its file.
const lockWait = 500 * time.Millisecond

// Why a file cannot be opened.
var (
	ErrLocked  = errors.New("another gmplsd has it open")
	ErrDamaged = errors.New("it is damaged")
	ErrNewer   = errors.New("a newer gmplsd wrote it")
	ErrForeign = errors.New("it belongs to another node")
)

// Condition is the state in which Open found a file that it accepts.
type Condition uint8

// The conditions.
const (
	Intact Condition = iota
	// Absent means that a new store was made.
	Absent
	// MetaPageDamaged means that all was read by way of the other meta page. Run
	// repairs it.
	MetaPageDamaged
)

// Options describe a store.
type Options struct {
	Path string
	// Owner is the node whose store it is.
	Owner gmpls.NodeID
	// MaxSize, if not zero, is the size in bytes at which the file is full.
	MaxSize int
}

// Open returns a store and all that it holds, and makes it if there is none.
func Open(options Options) (*Store, Contents, error) {
	s, contents, err := open(options)
	switch {
	case errors.Is(err, ErrDamaged):
		err = fmt.Errorf("%w; it has not been changed: restore a copy, or move it aside to start without it", err)
	case errors.Is(err, bolterrors.ErrTimeout):
		err = ErrLocked
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot use the store %s: %w", options.Path, err)
	}
	return s, contents, nil
}

func open(options Options) (*Store, Contents, error) {
	s := &Store{path: options.Path, wake: make(chan struct{}, 1), waiting: Contents{}}
	info, err := os.Stat(options.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		s.Found, err = Absent, create(options)
	case err != nil:
	case !info.Mode().IsRegular():
		err = errors.New("it is not a file")
	case info.Size() == 0:
		err = fmt.Errorf("%w (the file is empty)", ErrDamaged)
	}
	if err != nil {
		return nil, nil, err
	}
	// Opening for writing may itself write, so the file is first judged without.
	if metaDamaged, err := inspect(options); err != nil {
		return nil, nil, err
	} else if metaDamaged {
		s.Found = MetaPageDamaged
	}
	db, err := bolt.Open(options.Path, 0o600, &bolt.Options{Timeout: lockWait, MaxSize: options.MaxSize})
	if err != nil {
		return nil, nil, err
	}
	contents, err := load(db, options.Owner)
	if err == nil {
		s.file, err = os.Stat(options.Path)
	}
	if err != nil {
		return nil, nil, errors.Join(err, db.Close())
	}
	s.db = db
	return s, contents, nil
}

// create makes the file under another name, so that a crash leaves no half of one.
func create(options Options) error {
	folder := filepath.Dir(options.Path)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	draft, err := os.CreateTemp(folder, filepath.Base(options.Path)+".new-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }() // A draft that stays does no harm.
	db, err := bolt.Open(draft.Name(), 0o600, &bolt.Options{OpenFile: func(string, int, os.FileMode) (*os.File, error) { return draft, nil }})
	if err != nil {
		return err
	}
	if err := errors.Join(db.Update(func(tx *bolt.Tx) error { return lay(tx, options.Owner) }), db.Close()); err != nil {
		return err
	}
	// Unlike a rename, a link cannot replace the file of a daemon that was quicker.
	if err := os.Link(draft.Name(), options.Path); err != nil && !errors.Is(err, fs.ErrExist) {
		return err
	}
	if directory, err := os.Open(folder); err == nil {
		_ = directory.Sync() // Not every file system can.
		return directory.Close()
	}
	return nil
}

func lay(tx *bolt.Tx, owner gmpls.NodeID) error {
	for _, table := range tables {
		if _, err := tx.CreateBucket([]byte(table)); err != nil {
			return err
		}
	}
	meta, err := tx.CreateBucket(metaBucket)
	if err != nil {
		return err
	}
	return errors.Join(markMirrored(tx),
		meta.Put(formatKey, []byte(strconv.Itoa(Format))), meta.Put(ownerKey, []byte(owner.String())), meta.Put(sumKey, make([]byte, 4)))
}
