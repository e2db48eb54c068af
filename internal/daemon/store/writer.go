package store

import (
	"context"
	"maps"
	"sync"
	"time"
)

// retryWait is the time between tries at a disk that is full or failing.
const retryWait = time.Second

// Writer writes one table behind its caller's back. What arrives during one
// commit goes into the next, and only the last value of each name.
type Writer struct {
	store *Store
	table Table
	wake  chan struct{}

	mutex   sync.Mutex
	waiting map[string][]byte
}

// NewWriter returns a writer that does nothing until Run or Flush.
func (s *Store) NewWriter(table Table) *Writer {
	return &Writer{store: s, table: table, wake: make(chan struct{}, 1), waiting: map[string][]byte{}}
}

// Put has a value written or, if it is nil, removed. It never waits for the disk.
func (w *Writer) Put(name string, value []byte) {
	w.mutex.Lock()
	w.waiting[name] = value
	w.mutex.Unlock()
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// Run writes until the context ends, and reports how each commit went.
func (w *Writer) Run(ctx context.Context, report func(error)) {
	var retry <-chan time.Time
	for wake := w.wake; ; {
		select {
		case <-ctx.Done():
			return
		case <-wake:
		case <-retry:
		}
		err := w.Flush()
		report(err)
		if wake, retry = w.wake, nil; err != nil {
			wake, retry = nil, time.After(retryWait)
		}
	}
}

// Flush writes what is waiting, and keeps it if it cannot. It must not be
// called while Run runs.
func (w *Writer) Flush() error {
	w.mutex.Lock()
	group := w.waiting
	w.waiting = map[string][]byte{}
	w.mutex.Unlock()
	if len(group) == 0 {
		return nil
	}
	err := w.store.Commit(Contents{w.table: group})
	if err != nil {
		w.mutex.Lock()
		defer w.mutex.Unlock()
		maps.Copy(group, w.waiting)
		w.waiting = group
	}
	return err
}
