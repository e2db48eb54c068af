package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	bolt "go.etcd.io/bbolt"
)

// Commit returns once the whole change is on disk, with all that was deferred
// before it, and no one damaged page can take it back. With an error, none of it
// stays, and what was deferred waits on.
func (s *Store) Commit(change Contents) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	err := s.flush(change)
	if err != nil {
		s.owed, s.refused = true, change.size()
		s.wakeRun()
	} else if len(change) > 0 {
		s.owed, s.refused = false, 0
	}
	if err != nil || len(change) > 0 {
		s.setFault(err)
	}
	return err
}

func (s *Store) flush(change Contents) error {
	s.mutex.Lock()
	deferred := s.waiting
	s.waiting = Contents{}
	s.mutex.Unlock()
	if len(deferred)+len(change) == 0 {
		return nil
	}
	undo, written := Contents{}, 0
	err := s.update(func(tx *bolt.Tx) error {
		err := write(tx, deferred)
		undo, written = present(tx, change), tx.ID()
		return errors.Join(err, write(tx, change))
	})
	if err == nil && len(change) > 0 {
		err = s.update(changeNothing)
	}
	if err == nil {
		return nil
	}
	if s.lastTransaction() >= written { // as when only the final sync failed
		deferred.add(undo)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	deferred.add(s.waiting)
	s.waiting = deferred
	return err
}

// update makes one transaction. A file that has been removed or replaced would
// take it without complaint, but the next start would not find it.
func (s *Store) update(change func(*bolt.Tx) error) error {
	info, err := os.Stat(s.path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && !os.SameFile(info, s.file) {
		err = errors.New("the file has been removed or replaced: put it back, or restart gmplsd")
	} else {
		err = guard(func() error {
			return s.db.Update(func(tx *bolt.Tx) error { return errors.Join(change(tx), markMirrored(tx)) })
		})
	}
	if err != nil {
		return fmt.Errorf("writing the store %s: %w", s.path, err)
	}
	return nil
}

func changeNothing(*bolt.Tx) error { return nil }

func (s *Store) lastTransaction() (id int) {
	_ = guard(func() error { // What cannot be read has not been written.
		return s.db.View(func(tx *bolt.Tx) error { id = tx.ID(); return nil })
	})
	return id
}

// Fault returns why the store cannot be written, or nil if it can.
func (s *Store) Fault() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.fault
}

func (s *Store) setFault(err error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.fault = err
}

// Defer leaves a change to Run, and never waits for the disk. What arrives
// during one commit goes into the next, and only the last value of each name.
func (s *Store) Defer(change Contents) {
	s.mutex.Lock()
	s.waiting.add(change)
	s.mutex.Unlock()
	s.wakeRun()
}

func (s *Store) wakeRun() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}

// Run writes what is deferred until the context ends, and reports how each try
// went. After any failure it tries until the store can be written again.
func (s *Store) Run(ctx context.Context, report func(error)) {
	s.writing.Lock()
	s.owed = s.owed || !s.bothMetaPagesServe()
	s.writing.Unlock()
	var wake <-chan struct{}
	for due := time.After(gatherWait); ; {
		select {
		case <-ctx.Done():
			return
		case <-wake:
			wake, due = nil, time.After(gatherWait)
			if s.Fault() != nil {
				due = time.After(retryWait)
			}
		case <-due:
			err := s.catchUp()
			report(err)
			if wake, due = s.wake, nil; err != nil {
				wake, due = nil, time.After(retryWait)
			}
		}
	}
}

func (s *Store) bothMetaPagesServe() (mirrored bool) {
	_ = s.db.View(func(tx *bolt.Tx) error { mirrored = isMirrored(tx); return nil })
	return mirrored && s.Found != MetaPageDamaged
}

func (s *Store) catchUp() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	err := s.flush(nil)
	if err == nil && s.owed {
		err = s.probe()
		s.owed = err != nil
	}
	s.setFault(err)
	return err
}

// probe writes both meta pages. After a refused change it writes as much as that
// had, and removes it, since a full disk still takes a transaction that is empty.
func (s *Store) probe() error {
	var padding []byte
	if s.refused > 0 {
		padding = make([]byte, min(s.refused, maxProbe)+probeMargin)
	}
	if err := s.update(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Put(probeKey, padding) }); err != nil {
		return err
	}
	return s.update(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Delete(probeKey) })
}
