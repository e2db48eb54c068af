package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	bolt "go.etcd.io/bbolt"
)

// eachMetaBitFlipped opens the store with one bit flipped in each byte of its
// meta pages in turn. Whatever opens must be whole.
func eachMetaBitFlipped(t *testing.T, options Options, want Contents) (refused int) {
	t.Helper()
	intact, err := os.ReadFile(options.Path)
	must(t, err)
	for page := range 2 {
		for at := pageHeader; at < pageHeader+metaSize; at++ {
			file := bytes.Clone(intact)
			file[page*os.Getpagesize()+at] ^= 1 << ((at + 1) % 8)
			must(t, os.WriteFile(options.Path, file, 0o600))
			s, got, err := Open(options)
			if errors.Is(err, ErrDamaged) {
				refused++
				continue
			}
			must(t, err)
			if must(t, s.Close()); !reflect.DeepEqual(got, want) || s.Found != MetaPageDamaged {
				t.Fatalf("byte %d of page %d: found %v, with %d of %d services", at, page, s.Found, len(got[Services]), len(want[Services]))
			}
		}
	}
	return refused
}

// runOnce lets Run make one try.
func runOnce(t *testing.T, s *Store) (err error) {
	ctx, stop := context.WithCancel(t.Context())
	s.Run(ctx, func(outcome error) { err = outcome; stop() })
	return err
}

func TestEitherMetaPageHasEveryCommit(t *testing.T) {
	options, want := filled(t)
	if refused := eachMetaBitFlipped(t, options, want); refused > 0 {
		t.Errorf("%d were refused", refused)
	}
	s, _, err := Open(options)
	must(t, err)
	must(t, errors.Join(runOnce(t, s), s.Close()))
	s, _, err = Open(options)
	must(t, err)
	if must(t, s.Close()); s.Found != Intact {
		t.Error("the page was not repaired")
	}
}

func TestAStoreOfTheReleaseIsRefusedOnlyIfItsNewerMetaPageIsDamaged(t *testing.T) {
	options, want := filled(t)
	db, err := bolt.Open(options.Path, 0, nil)
	must(t, err)
	for _, name := range []string{"first", "last"} { // one transaction each, as the release does
		want.Put(Services, name, []byte("order"))
		must(t, db.Update(func(tx *bolt.Tx) error {
			return errors.Join(tx.Bucket(metaBucket).Delete(mirroredKey), write(tx, Contents{Services: {name: []byte("order")}}))
		}))
	}
	must(t, db.Close())
	released, _ := os.ReadFile(options.Path)
	if refused := eachMetaBitFlipped(t, options, want); refused != metaSize {
		t.Errorf("%d were refused, want those of one page", refused)
	}

	must(t, os.WriteFile(options.Path, released, 0o600))
	s, _, err := Open(options)
	must(t, err)
	must(t, errors.Join(runOnce(t, s), s.Close()))
	if refused := eachMetaBitFlipped(t, options, want); refused > 0 {
		t.Errorf("%d were refused after the upgrade", refused)
	}
}

func TestAPowerCutInMidCommitLeavesTheLastAcknowledgedContents(t *testing.T) {
	options, want := filled(t)
	before, _ := os.ReadFile(options.Path)
	s, _, err := Open(options)
	must(t, err)
	s.Defer(Contents{Services: {"unacknowledged": []byte("order")}})
	must(t, s.Close())
	after, _ := os.ReadFile(options.Path)
	page := os.Getpagesize()
	for written := range pageHeader + metaSize - 7 {
		file := bytes.Clone(after)
		copy(file[written:page], before[written:])
		copy(file[page+written:2*page], before[page+written:])
		must(t, os.WriteFile(options.Path, file, 0o600))
		if got := reopen(t, options); !reflect.DeepEqual(got, want) {
			t.Fatalf("with %d bytes of the meta page written, there are %d services", written, len(got[Services]))
		}
	}
}

func TestNoTruncationLosesAnythingInSilence(t *testing.T) {
	options, want := filled(t)
	intact, _ := os.ReadFile(options.Path)
	for size := 0; size < len(intact); size += 1021 {
		options.Path = filepath.Join(filepath.Dir(options.Path), fmt.Sprint(size))
		must(t, os.WriteFile(options.Path, intact[:size], 0o600))
		if s, got, err := Open(options); !errors.Is(err, ErrDamaged) {
			must(t, err)
			if must(t, s.Close()); !reflect.DeepEqual(got, want) {
				t.Fatalf("cut to %d bytes, it has %d services", size, len(got[Services]))
			}
		}
	}
}

func TestTheFaultLastsUntilTheStoreCanBeWritten(t *testing.T) {
	t.Run("full", func(t *testing.T) {
		options, _ := filled(t)
		options.MaxSize = 1 << 19
		s, _, err := Open(options)
		must(t, err)
		if err := s.Commit(Contents{Services: {"large": make([]byte, 1<<19)}}); !IsFull(err) {
			t.Fatalf("got %v", err)
		}
		s.Defer(Contents{Records: {"small": []byte("route")}})
		if runOnce(t, s) == nil || !IsFull(s.Fault()) {
			t.Errorf("a write that needs no more space has left the fault at %v", s.Fault())
		}
		s.db.MaxSize = 0
		must(t, errors.Join(runOnce(t, s), s.Fault(), s.Close()))
	})
	t.Run("removed", func(t *testing.T) {
		options, want := filled(t)
		s, _, err := Open(options)
		must(t, err)
		must(t, os.Rename(options.Path, options.Path+".aside"))
		if s.Commit(Contents{Services: {"s0": nil}}) == nil || runOnce(t, s) == nil || s.Fault() == nil {
			t.Error("a change was written to a file that the next start would not find")
		}
		must(t, os.Rename(options.Path+".aside", options.Path))
		must(t, errors.Join(runOnce(t, s), s.Fault(), s.Close()))
		if got := reopen(t, options); !reflect.DeepEqual(got, want) {
			t.Error("the refused change was made")
		}
	})
}
